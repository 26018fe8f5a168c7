import { z } from 'zod';
import { inject, parseMailbox } from '../../kernel/index.ts';
import { MailService } from '../../mail/index.ts';
import { endpoint } from '../endpoint.ts';

const address = z.stringFormat('email', (text) => parseMailbox(text) !== undefined);

/** The internal endpoint `mail/send`. It has no route, and queues a plain mail through `sendMail.call()`. */
export const sendMail = endpoint({
  methods: ['POST'],
  description: 'keelson.api.sendMail',
  access: { public: false },
  input: z.object({ to: address, subject: z.string(), body: z.string(), replyTo: address.optional() }),
  output: z.object({ id: z.string() }),
  handle: async ({ input }) => ({ id: await inject(MailService).send(input) }),
});
