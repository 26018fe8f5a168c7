import { Database } from '../../database/index.ts';
import { inject, isFromModule } from '../../kernel/index.ts';
import { fieldFault } from '../refusals.ts';
import { EndpointGroupsRow, pack } from '../rows.ts';
import { AuditTrail } from '../security/audit-trail.ts';
import { ADMINISTRATOR } from './administrators.ts';
import { groupsNamed } from './groups.ts';
import { isFixed, isOutdated, listingsByOperation, readOverrides, StoredRules } from './stored-rules.ts';

/** Which groups may call an endpoint. An empty list means all. */
export interface Permission {
  /** Such as `notes.create`. */
  readonly endpoint: string;
  readonly path: string;
  readonly methods: readonly string[];
  /** Those that count now. */
  readonly groups: readonly string[];
  /** Those that its `access` names. */
  readonly declared: readonly string[];
  /** `outdated` when the declaration has changed since the groups were stored. A user must then meet both. */
  readonly state: 'declared' | 'stored' | 'outdated' | 'fixed';
}

/** The groups that may call each endpoint. A change counts here at once, and in other processes within seconds. */
export class Permissions {
  readonly #database = inject(Database);

  /** One for each endpoint. */
  async list(): Promise<Permission[]> {
    const overrides = new Map(await readOverrides());
    return [...(await listingsByOperation()).values()].map((listing) => {
      const { name: endpoint, path, operation } = listing;
      const { methods, rules } = operation;
      const usual = { endpoint, path, methods, groups: rules.groups, declared: rules.groups };
      const override = overrides.get(endpoint);
      if (isFixed(listing)) return { ...usual, state: 'fixed' };
      if (!override) return { ...usual, state: 'declared' };
      return { ...usual, groups: override.groups, state: isOutdated(override, rules) ? 'outdated' : 'stored' };
    });
  }

  /** Stores an endpoint's groups. With null, those of its declaration count again. */
  async set(endpoint: string, groups: readonly string[] | null): Promise<void> {
    const declared = groups && (await this.#check(endpoint, groups));
    await this.#database.transaction(async () => {
      if (declared)
        await EndpointGroupsRow.upsert({ endpoint }, { group_names: pack(groups), declared: pack(declared) });
      else await EndpointGroupsRow.deleteMany({ endpoint });
      await inject(AuditTrail).record('permission.changed', null, { endpoint, groups: groups && [...groups] });
      await this.#database.afterCommit(() => inject(StoredRules).snapshot.reload());
    });
  }

  /** Gives the declared groups. */
  async #check(endpoint: string, groups: readonly string[]): Promise<readonly string[]> {
    const listing = [...(await listingsByOperation()).values()].find(({ name }) => name === endpoint);
    if (!listing || isFixed(listing)) throw fieldFault('endpoint', 'keelson.accounts.noEndpoint', { endpoint });
    const declared = listing.operation.rules.groups;
    await groupsNamed(groups.filter((group) => !declared.includes(group)));
    if (isFromModule(listing.source) && declared.includes(ADMINISTRATOR) && !groups.includes(ADMINISTRATOR))
      throw fieldFault('groups', 'keelson.accounts.keepAdministrator');
    return declared;
  }
}
