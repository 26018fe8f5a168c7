import { z } from 'zod';
import { endpoint } from '../../api/index.ts';
import { Database } from '../../database/index.ts';
import { inject } from '../../kernel/index.ts';
import type { Proof } from '../credentials.ts';
import { Passwords } from '../passwords/passwords.ts';
import { found } from '../refusals.ts';
import { Sessions } from '../sessions/sessions.ts';
import { markDevice } from '../sign-in/known-device.ts';
import { TwoFactor } from '../sign-in/two-factor.ts';
import { code, OWNER, password, token } from './schemas.ts';

const bothFactors = z.object({ password, code: code.optional() });
const recovery = z.object({ recoveryCodes: z.array(z.string()) });

async function proveBoth(userId: number, input: z.output<typeof bothFactors>): Promise<Proof> {
  const proof = await inject(Passwords).confirm(userId, input.password);
  await inject(TwoFactor).require(proof, input.code);
  return proof;
}

/** Gives a secret for an authenticator app. Nothing changes until it is confirmed. */
export const startTwoFactor = endpoint({
  methods: ['POST'],
  description: 'keelson.userApi.startTwoFactor',
  access: OWNER,
  input: bothFactors,
  output: z.object({ token: z.string(), secret: z.string(), uri: z.string(), qrCode: z.string() }),
  async handle({ input, user }) {
    const token = inject(TwoFactor).begin(await proveBoth(user.id, input));
    return { token, ...found(await inject(TwoFactor).setupFor(user.id, token)) };
  },
});

/** Takes that secret into use, and gives the recovery codes. */
export const confirmTwoFactor = endpoint({
  methods: ['POST'],
  description: 'keelson.userApi.confirmTwoFactor',
  access: OWNER,
  input: z.object({ token, code }),
  output: recovery,
  handle: (context) =>
    inject(Database).transaction(async () => {
      const { input, user, request } = context;
      const recoveryCodes = await inject(TwoFactor).enable(user.id, input.token, input.code);
      await inject(Sessions).endAll(user.id, request);
      await markDevice(context, user.id);
      return { recoveryCodes };
    }),
});

/** Turns the second factor off. */
export const disableTwoFactor = endpoint({
  methods: ['POST'],
  description: 'keelson.userApi.disableTwoFactor',
  access: OWNER,
  input: bothFactors,
  async handle(context) {
    const { input, user } = context;
    await proveBoth(user.id, input);
    await inject(TwoFactor).disable(user.id);
    await markDevice(context, user.id);
  },
});

/** Replaces the recovery codes. */
export const renewRecoveryCodes = endpoint({
  methods: ['POST'],
  description: 'keelson.userApi.renewRecoveryCodes',
  access: OWNER,
  input: bothFactors,
  output: recovery,
  handle: async ({ input, user }) => ({
    recoveryCodes: await inject(TwoFactor).renewRecoveryCodes(await proveBoth(user.id, input)),
  }),
});
