import { z } from 'zod';
import { endpoint } from '../../api/index.ts';
import { inject } from '../../kernel/index.ts';
import { found, refusal } from '../refusals.ts';
import { Sessions } from '../sessions/sessions.ts';
import { SignIn } from '../sign-in/sign-in.ts';
import { TwoFactor } from '../sign-in/two-factor.ts';
import { Users } from '../users/users.ts';
import { code, email, ownUser, password, signedIn, VISITORS } from './schemas.ts';

/** Signs in by name or address, and sets the session cookie. An account with a second factor also needs its code. */
export const login = endpoint({
  methods: ['POST'],
  description: 'keelson.userApi.login',
  access: VISITORS,
  input: z.object({ username: email, password, code: code.optional(), remember: z.boolean().optional() }),
  output: signedIn,
  async handle(context) {
    const { input } = context;
    const proof = await inject(SignIn).checkPassword(context, input.username, input.password);
    if (proof.needsCode && !input.code) throw refusal('second_factor_required', 'keelson.accounts.codeNeeded');
    await inject(TwoFactor).require(proof, input.code);
    const csrfToken = await inject(SignIn).finish(context, proof, input.remember);
    return { csrfToken, user: found(await inject(Users).get(proof.userId)) };
  },
});

/** Ends the session. */
export const logout = endpoint({
  methods: ['POST'],
  description: 'keelson.userApi.logout',
  access: { apiKey: false },
  handle: (context) => inject(Sessions).stop(context),
});

/** Gives the signed-in user. */
export const info = endpoint({
  methods: ['GET'],
  description: 'keelson.userApi.info',
  access: { login: true },
  output: ownUser,
  handle: async ({ user }) => found(await inject(Users).get(user.id)),
});
