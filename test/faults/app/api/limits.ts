// Each case hands a service ten times what the manual allows.
import {
  CacheService,
  Database,
  endpoint,
  entity,
  inject,
  MailService,
  QueueService,
  StorageService,
  StoredRoutes,
  StoredTexts,
  z,
} from 'keelson';
import { anything } from '../jobs/follow-up.ts';

const MIB = 1024 * 1024;
const Write = entity('writes');
const text = (length) => 'a'.repeat(length);
const list = (length, item) => Array.from({ length }, (_, index) => item(index));
const nested = (depth, wrap, core) => (depth === 0 ? core : wrap(nested(depth - 1, wrap, core)));
const find = (filter) => Write.getObjects({ filter });
const mail = (parts) =>
  inject(MailService).send({ from: 'a@example.com', to: 'b@example.com', subject: 'a', body: 'a', ...parts });
const route = (parts) =>
  inject(StoredRoutes).create({ pattern: '/a', action: 'redirect_temporary', target: '/b', ...parts });
const transactions = (depth) => depth > 0 && inject(Database).transaction(() => transactions(depth - 1));

const CASES = {
  filterDepth: () => find(nested(200, (not) => ({ not }), { n: 1 })),
  filterConditions: () => find({ or: list(100_000, (n) => ({ n })) }),
  filterValues: () => find({ n: { in: list(2_500_000, (n) => n) } }),
  searchText: () => entity('sys_users').getObjects({ filter: { email: { contains: text(100_000) } } }),
  perPage: () => Write.paginate({ perPage: 10_000 }),
  cursor: () => Write.paginateByCursor({ cursor: text(81_920) }),
  parameters: () => inject(Database).query('select 1 where 1 in (?)', [list(327_660, (n) => n)]),
  transactions: () => transactions(1000),
  cacheValue: () => inject(CacheService).set('a', text(80 * MIB)),
  cacheDepth: () =>
    inject(CacheService).set(
      'a',
      nested(1000, (inner) => [inner], 1),
    ),
  cacheKey: () => inject(CacheService).set(text(2500), 1),
  cacheTags: () => inject(CacheService).set('a', 1, { tags: list(1000, String) }),
  jobPayload: () => inject(QueueService).dispatch(anything(text(2.5 * MIB))),
  jobDepth: () => inject(QueueService).dispatch(anything(nested(1000, (inner) => [inner], 1))),
  queueName: () => inject(QueueService).dispatch(anything(1), { queue: text(1000) }),
  mailBody: () => mail({ body: text(100 * MIB) }),
  mailAttachment: () => mail({ attachments: [{ filename: 'a', content: Buffer.alloc(100 * MIB) }] }),
  mailAttachments: () => mail({ attachments: list(1000, () => ({ filename: 'a', content: 'a' })) }),
  mailRecipients: () => mail({ to: list(1000, (n) => `a${n}@example.com`) }),
  mailHeaders: () => mail({ headers: Object.fromEntries(list(500, (n) => [`x-${n}`, 'a'])) }),
  storageKey: () => inject(StorageService).put(text(8000), 'a'),
  routePattern: () => route({ pattern: `/${text(5000)}` }),
  routeSteps: () => route({ pattern: `/${'a{1000}'.repeat(20)}` }),
  routeTarget: () => route({ target: `/${text(10_000)}` }),
  textKey: () => inject(StoredTexts).set('en', text(2000), 'a'),
  text: () => inject(StoredTexts).set('en', 'a', text(100_000)),
};

export const names = endpoint({ output: z.any(), handle: () => Object.keys(CASES) });

export const exceed = endpoint({
  input: z.object({ name: z.string() }),
  output: z.string(),
  async handle({ input }) {
    try {
      await CASES[input.name]();
      return 'accepted';
    } catch (error) {
      return error.code ?? String(error);
    }
  },
});

export const take = endpoint({
  path: '/take/:part',
  input: z.object({ part: z.string(), value: z.any().optional(), files: z.array(z.file()).optional() }),
  handle() {},
});
