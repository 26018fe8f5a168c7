import { entity } from '../../entities/index.ts';
import { KeelsonError } from '../../kernel/index.ts';

function refuseWrite(): never {
  throw new KeelsonError('query_invalid', 'An Account can only be read. Change users through inject(Users).');
}

/** A row of `sys_users`, for an app's relations and queries. `Users` changes it. */
export class Account extends entity('sys_users', {
  baseFields: ['email', 'username', 'display_name', 'language', 'disabled', 'created_at'],
  hidden: ['email'],
}) {
  /** @internal */
  static override beforeCreate(): void {
    refuseWrite();
  }

  /** @internal */
  override beforeUpdate(): void {
    refuseWrite();
  }

  /** @internal */
  override beforeDelete(): void {
    refuseWrite();
  }
}
