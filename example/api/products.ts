import { decimal, endpoint, inject, StorageService, z } from 'keelson';
import { Product } from '../entities/product.ts';
import { STAFF } from '../services/staff.ts';

const fields = z.object({
  name: z.string().trim().min(1).max(100),
  price: decimal(10, 2).min(0),
  stock: z.int32().min(0),
});
const byId = z.object({ id: z.int() });
const product = z.object({ id: z.number(), name: z.string(), price: z.string(), stock: z.number() });
export const photoFile = z.file().mime('image/jpeg').max(5_000_000);

export const create = endpoint({
  methods: ['POST'],
  description: 'Adds a product.',
  access: STAFF,
  input: fields,
  output: product,
  handle: ({ input }) => Product.create(input),
});

export const update = endpoint({
  methods: ['PATCH'],
  path: '/api/products/:id',
  description: 'Changes some fields of a product.',
  access: STAFF,
  input: fields.partial().extend(byId.shape),
  output: product,
  handle: async ({ input: { id, ...changes } }) => {
    const found = await Product.requireObjectById(id);
    await found.update(changes);
    return found;
  },
});

export const setPhoto = endpoint({
  methods: ['PUT'],
  path: '/api/products/:id/photo',
  description: 'Gives a product a photo.',
  access: STAFF,
  input: byId.extend({ photo: photoFile }),
  handle: async ({ input }) => {
    const found = await Product.requireObjectById(input.id);
    await inject(StorageService).put(found.photoKey(), input.photo);
  },
});

export const photo = endpoint({
  methods: ['GET'],
  path: '/api/products/:id/photo',
  description: "Sends a product's photo.",
  input: byId,
  output: z.file(),
  handle: async ({ input }) => {
    const found = await Product.requireObjectById(input.id);
    return inject(StorageService).get(found.photoKey(), { inline: true });
  },
});
