import { oneOf, strictObject } from '../../kernel/index.ts';
import { flag, identifier, sqlText } from '../scalars.ts';
import { actionType, sqlFor } from './action-type.ts';

const triggerSchema = strictObject({
  name: identifier,
  time: oneOf(['BEFORE', 'AFTER']),
  event: oneOf(['INSERT', 'UPDATE', 'DELETE']),
  /** What runs for each row, such as `SET NEW.updated_at = CURRENT_TIMESTAMP`. */
  action: sqlText,
});

export const createTrigger = actionType(
  'create_trigger',
  { table_name: identifier, trigger: triggerSchema },
  (given, reading) => {
    const action = sqlFor(given.trigger.action, reading).trim();
    const fromMysql = reading.fromMysql && typeof given.trigger.action === 'string';
    return action === ''
      ? []
      : [{ kind: 'create_trigger', table: given.table_name, trigger: { ...given.trigger, action, fromMysql } }];
  },
);

export const dropTrigger = actionType(
  'drop_trigger',
  { name: identifier, table_name: identifier.optional(), if_exists: flag.optional() },
  (action) => [{ kind: 'drop_trigger', name: action.name, ifExists: action.if_exists }],
);
