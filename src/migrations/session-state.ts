// MySQL's SQL can keep things in its connection: variables, temporary tables and the last id. A later run has none of them.
import { type Dialect, isToken, nameOf, type SqlToken } from '../database/index.ts';
import type { Change, Step } from './changes/change.ts';
import { sqlScope, tokensOf } from './changes/raw-sql.ts';
import { refuse } from './refusal.ts';

const LAST_ID = 'LAST_INSERT_ID()';

interface Traffic {
  readonly leaves: string[];
  readonly uses: string[];
}

function variablesIn(tokens: readonly SqlToken[]): Traffic {
  const traffic: Traffic = { leaves: [], uses: [] };
  let afterInto = false;
  for (const [at, token] of tokens.entries()) {
    if (token.kind === 'word' && !isToken(tokens[at - 1], '@')) afterInto = isToken(token, 'into');
    if (!isToken(tokens[at - 1], '@') || isToken(tokens[at - 2], '@') || token.kind !== 'word') continue;
    const isSet =
      afterInto || isToken(tokens[at + 1], ':') || (isToken(tokens[0], 'set') && isToken(tokens[at + 1], '='));
    traffic[isSet ? 'leaves' : 'uses'].push(`@${token.text.toLowerCase()}`);
  }
  return traffic;
}

function trafficOf(change: Change, dialect: Dialect): Traffic {
  if (change.kind !== 'sql') return { leaves: change.kind === 'insert_row' ? [LAST_ID] : [], uses: [] };
  const tokens = tokensOf(change, dialect);
  const { leaves, uses } = variablesIn(tokens);
  const names = tokens.filter(({ kind }) => kind === 'word' || kind === 'name').map(nameOf);
  if (isToken(tokens[0], 'insert') || isToken(tokens[0], 'replace')) leaves.push(LAST_ID);
  if (names.some((name) => name.toLowerCase() === 'last_insert_id')) uses.push(LAST_ID);
  if (!isToken(tokens[0], 'create') || !/^temp(?:orary)?$/i.test(tokens[1]?.text ?? ''))
    return { leaves, uses: [...uses, ...names] };
  return { leaves: [...leaves, names[isToken(tokens[3], 'if') ? 6 : 3] ?? ''], uses };
}

/** The first thing that a step from `start` on needs, and that a step before `start` left in the connection. */
function carriedOver(
  steps: readonly Step[],
  start: number,
  dialect: Dialect,
): { place: string; what: string } | undefined {
  const lost = new Set(steps.slice(0, start).flatMap(({ change }) => trafficOf(change, dialect).leaves));
  for (const { change, place } of steps.slice(start)) {
    const { leaves, uses } = trafficOf(change, dialect);
    const what = uses.find((name) => lost.has(name));
    if (what) return { place, what };
    for (const name of leaves) lost.delete(name);
  }
  return undefined;
}

/** Whether any step needs what an earlier one left in the connection. */
export function sharesSessionState(steps: readonly Step[], dialect: Dialect): boolean {
  const left = new Set<string>();
  return steps.some(({ change }) => {
    const { leaves, uses } = trafficOf(change, dialect);
    const needs = uses.some((name) => left.has(name));
    for (const name of leaves) left.add(name);
    return needs;
  });
}

/** Refuses to resume where the rest would read null for what the earlier run had in its connection. */
export function requireResumable(steps: readonly Step[], done: number, dialect: Dialect): void {
  const need = done > 0 ? carriedOver(steps, done, dialect) : undefined;
  if (need)
    refuse(
      `${need.place} uses ${need.what}, which was lost when the earlier run stopped. Add an action before it that sets it again.`,
    );
}

/** Whether a step only switches a setting, and so can be run again on a new connection. */
export function isSetting(change: Change, dialect: Dialect): boolean {
  return change.kind === 'sql' && sqlScope(change, dialect) === 'session' && !change.sql.includes('@');
}
