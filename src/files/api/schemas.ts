import { z } from 'zod';

const MOST_CHOSEN = 200;
export const USUAL_HOURS = 48;

export const id = z.int32().min(1);
export const ids = z.array(id).min(1).max(MOST_CHOSEN);
/** Null is the top. */
export const folderId = id.nullable().default(null);
/** This only bounds it. What makes a good name is for the tree to say. */
export const name = z.string().max(1000);
export const token = z.string().max(100);
export const inline = z.boolean().default(false);
export const page = z.int().min(1).max(1_000_000).default(1);
export const paging = { page, perPage: z.int().min(1).max(MOST_CHOSEN).default(100) };
export const search = z.string().trim().max(255).optional();

/** The limits that count are those of the owner and the link, which differ with each request. */
export const files = z.array(z.file().max(2 ** 42)).min(1);

/** Null is for ever. */
export const hours = z.int().min(1).max(87_600).nullable().default(USUAL_HOURS);
export const maxFiles = z.int32().min(1).nullable();
export const extensions = z
  .array(
    z
      .string()
      .regex(/^\.?[\p{L}\d_+-]{1,16}(?:\.[\p{L}\d_+-]{1,16})?$/u, 'keelson.files.extensionRule')
      .overwrite((extension) => extension.replace(/^\./, '').normalize().toLowerCase()),
  )
  .max(50);

export const entry = z.object({
  id,
  folderId: id.nullable(),
  name: z.string(),
  isFolder: z.boolean(),
  size: z.number(),
  type: z.string().nullable(),
  createdAt: z.date(),
});

export const trail = z.array(z.object({ id, name: z.string() }));

export const listing = <Item extends z.ZodType>(item: Item) =>
  z.object({ trail, items: z.array(item), total: z.int(), page: z.int(), pages: z.int() });

/** Each one reads a whole tree before it sends a byte. */
export const ZIP_RATE = { requests: 60, per: 60 };

export const SIGNED_IN = { login: true } as const;
/** The token is the proof, so a session that happens to be there needs none of its own. */
export const HOLDERS = { csrf: false } as const;
