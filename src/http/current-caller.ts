import { requireContext, runInContext } from '../kernel/index.ts';
import type { Exchange, Scene } from './exchange.ts';
import type { Caller, User } from './identity.ts';

const scene = (user: string): Scene | undefined => requireContext(user).caller as Scene | undefined;

/** The request that the running code serves, if any. */
export const currentExchange = (user: string): Exchange | undefined => scene(user)?.exchange;

export const currentCaller = (): Caller | Promise<Caller> => scene('An endpoint')?.caller() ?? null;

/** The user that the running code acts for: that of the request, or of `call(input, { as })`. Null for a visitor. */
export async function currentUser(): Promise<User | null> {
  return (await scene('currentUser()')?.caller())?.user ?? null;
}

export function actAs<T>(caller: Caller, work: () => T): T {
  const acting: Scene = { caller: () => caller, exchange: currentExchange('An endpoint') };
  return runInContext({ ...requireContext('An endpoint'), caller: acting }, work);
}
