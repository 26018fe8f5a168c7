import { AccessOverrides, type Listing, mountApi, type Operation } from '../../api/index.ts';
import { DatabaseConnectionError, Snapshot } from '../../database/index.ts';
import type { Rules } from '../../http/index.ts';
import { inject, isFromModule } from '../../kernel/index.ts';
import { Logger } from '../../logging/index.ts';
import { EndpointGroupsRow, pack, unpack } from '../rows.ts';

interface Override {
  readonly groups: readonly string[];
  /** The declared groups at the time when it was stored. */
  readonly declared: string;
}

/** Without these nobody could sign in or undo a mistake, and with the last three anyone could raise themselves or change the schema. */
const FIXED = /^(?:user\.(?:login|logout|info|listPermissions|setPermission)|patchSQL)$/;

export const isFixed = ({ name, source }: Listing): boolean =>
  source === 'Keelson' || (isFromModule(source) && FIXED.test(name));

export const isOutdated = ({ declared }: Override, rules: Rules): boolean => declared !== pack(rules.groups);

export async function readOverrides(): Promise<[string, Override][]> {
  const rows = await EndpointGroupsRow.getObjects({ order: { id: 'asc' } });
  return rows.map(({ endpoint, group_names, declared }) => [endpoint, { groups: unpack(group_names), declared }]);
}

/** An operation that is served under several names is known by the first. */
export async function listingsByOperation(): Promise<Map<Operation, Listing>> {
  const listings = new Map<Operation, Listing>();
  for (const listing of (await mountApi()).listings)
    if (!listings.has(listing.operation)) listings.set(listing.operation, listing);
  return listings;
}

function withOverride(rules: Rules, override: Override): Rules {
  const { groups } = override;
  // The code has changed since. Neither side's restriction may get lost, so a user must meet both.
  const alsoOneOf = isOutdated(override, rules) ? rules.groups : [];
  return { ...rules, groups, alsoOneOf, login: rules.login || groups.length > 0 };
}

/** Lays the stored groups of endpoints over their declarations. */
export class StoredRules extends AccessOverrides {
  readonly snapshot = new Snapshot('groups of the endpoints', readOverrides, (rows) => new Map(rows));
  #resolved: { readonly of: object; readonly rules: ReadonlyMap<Operation, Rules> } | undefined;

  override rulesOf(operation: Operation): Rules | Promise<Rules> {
    const reading = this.snapshot.refresh();
    if (reading || this.#resolved?.of !== this.snapshot.value) return this.#resolve(operation, reading);
    return this.#resolved.rules.get(operation) ?? operation.rules;
  }

  [Symbol.dispose](): void {
    this.snapshot.silence();
  }

  async #resolve(operation: Operation, reading: Promise<void> | undefined): Promise<Rules> {
    await reading;
    if (!this.snapshot.isRead) await this.snapshot.reload();
    // Going by the declarations would open what has been closed.
    if (!this.snapshot.isRead)
      throw new DatabaseConnectionError('The groups of the endpoints cannot be read. Has db:migrate run?');
    const overrides = this.snapshot.value;
    const listings =
      overrides.size > 0 ? [...(await listingsByOperation()).values()].filter((listing) => !isFixed(listing)) : [];
    const rules = new Map<Operation, Rules>();
    for (const { name, operation: listed } of listings) {
      const override = overrides.get(name);
      if (override) rules.set(listed, withOverride(listed.rules, override));
    }
    const lost = [...overrides.keys()].filter((name) => !listings.some((listing) => listing.name === name));
    if (lost.length > 0 && this.#resolved?.of !== overrides)
      inject(Logger).warning(
        `Groups are stored for ${lost.join(', ')}, but no endpoint has that name. If one was renamed, set them anew.`,
      );
    this.#resolved = { of: overrides, rules };
    return rules.get(operation) ?? operation.rules;
  }
}
