import { codeOf } from '../../../kernel/index.ts';
import {
  DatabaseConnectionError,
  DatabaseError,
  driverFailure,
  ForeignKeyViolationError,
  UniqueViolationError,
} from '../../errors.ts';

export function translateError(cause: unknown): unknown {
  if (cause instanceof DatabaseError || !(cause instanceof Error)) return cause;
  const code = codeOf(cause) ?? '';
  if (/_(?:UNIQUE|PRIMARYKEY)$/.test(code))
    return new UniqueViolationError(cause.message.split('failed: ')[1], { cause });
  // RESTRICT works like a trigger, and reports the code of one.
  if (cause.message === 'FOREIGN KEY constraint failed') return new ForeignKeyViolationError(undefined, { cause });
  if (/_(?:CHECK|DATATYPE|MISMATCH|TOOBIG)$/.test(code)) return driverFailure('value_invalid', cause);
  if (code.startsWith('SQLITE_BUSY')) return driverFailure('database_busy', cause);
  if (/^SQLITE_(?:CANTOPEN|NOTADB|IOERR|FULL)/.test(code)) return new DatabaseConnectionError(cause.message, { cause });
  return driverFailure('query_failed', cause);
}
