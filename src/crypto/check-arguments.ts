import { KeelsonError } from '../kernel/index.ts';

export function checkArguments(method: string, text: unknown, purpose: unknown): void {
  if (typeof text === 'string' && text.isWellFormed() && typeof purpose === 'string' && purpose !== '') return;
  throw new KeelsonError(
    'declaration_invalid',
    `${method}() takes well-formed text and a purpose, such as 'unsubscribe'.`,
  );
}
