import { Database } from '../../database/index.ts';
import { checkOptions, inject } from '../../kernel/index.ts';
import { fieldFault, found, refusal } from '../refusals.ts';
import { GroupRow, unpack } from '../rows.ts';
import { AuditTrail } from '../security/audit-trail.ts';
import { ADMINISTRATOR } from './administrators.ts';
import { packNames } from './names.ts';

/** A group of users, with the rights that its members have. */
export interface Group {
  readonly name: string;
  readonly description: string;
  readonly rights: string[];
}

const groupFrom = ({ name, description, rights }: GroupRow): Group => ({ name, description, rights: unpack(rights) });

/** Refuses a name that no group has. */
export async function groupsNamed(names: readonly string[]): Promise<GroupRow[]> {
  const rows = await GroupRow.getObjects({ filter: { name: { in: unpack(packNames('groups', names)) } } });
  const name = names.find((wanted) => !rows.some((row) => row.name === wanted));
  if (name !== undefined) throw fieldFault('groups', 'keelson.accounts.noGroup', { name });
  return rows;
}

/** The app's groups. A change counts from each member's next request. */
export class Groups {
  readonly #database = inject(Database);
  readonly #audit = inject(AuditTrail);

  /** All of them, by name. */
  async list(): Promise<Group[]> {
    return (await GroupRow.getObjects({ order: { name: 'asc' } })).map(groupFrom);
  }

  /** Adds a group, or changes what is given of one. */
  async save(
    name: string,
    values: { description?: string | undefined; rights?: readonly string[] | undefined } = {},
  ): Promise<Group> {
    checkOptions('save()', values, ['description', 'rights']);
    packNames('name', [name]);
    const given = values.rights && packNames('rights', values.rights);
    return this.#database.transaction(async () => {
      const old = await GroupRow.getObject({ name }, { lock: 'update' });
      const columns = { description: values.description ?? old?.description ?? '', rights: given ?? old?.rights ?? '' };
      const group = groupFrom(await GroupRow.upsert({ name }, columns));
      await this.#audit.record('group.saved', null, { name, rights: group.rights });
      return group;
    });
  }

  /** Its members stay users. An endpoint that only this group could call stays closed. */
  async delete(name: string): Promise<void> {
    if (name === ADMINISTRATOR) throw refusal('last_administrator', 'keelson.accounts.administratorGroup');
    await this.#database.transaction(async () => {
      const group = found(await GroupRow.getObject({ name: packNames('name', [name]) }));
      const members = 'select user_id from sys_group_members where group_id = ?';
      await this.#database.execute(`delete from sys_links where kind = 'invitation' and user_id in (${members})`, [
        group.id,
      ]);
      await group.delete();
      await this.#audit.record('group.deleted', null, { name });
    });
  }
}
