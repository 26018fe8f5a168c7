import { currentCaller, refusalFor } from '../../http/index.ts';
import { Languages } from '../../i18n/index.ts';
import { inject } from '../../kernel/index.ts';
import { AccessOverrides } from '../access-overrides.ts';
import type { Listing } from '../mount.ts';
import type { Entry } from '../reference/entries.ts';
import { builtIn } from './built-in.ts';

/** `/api/docs` and `/api/openapi.json`, which show those of these operations that the caller may call. */
export function referenceListings(listings: readonly Listing[]): Listing[] {
  const byLanguage = new Map<string, Entry[]>();
  async function visibleEntries(): Promise<Entry[]> {
    const [{ entriesFor }, caller] = [await import('../reference/entries.ts'), await currentCaller()];
    const { current } = inject(Languages);
    const entries = byLanguage.get(current) ?? entriesFor(listings.filter(({ operation }) => operation.rules.public));
    byLanguage.set(current, entries);
    const visible: Entry[] = [];
    for (const entry of entries) {
      const rules = await inject(AccessOverrides).rulesOf(entry.operation);
      if (!refusalFor(rules, caller)) visible.push({ ...entry, operation: { ...entry.operation, rules } });
    }
    return visible;
  }
  return [
    builtIn('docs', {
      handle: async () => (await import('../reference/reference-page.ts')).referencePage(await visibleEntries()),
    }),
    builtIn('openapi.json', {
      handle: async ({ response }) =>
        response.json((await import('../reference/openapi.ts')).openApiFor(await visibleEntries())),
    }),
  ];
}
