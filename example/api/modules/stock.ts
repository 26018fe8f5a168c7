import { Product } from '../../entities/product.ts';

/** Declared in `config/modules.json`. */
export async function level({ product }: { product: number }) {
  return { stock: (await Product.requireObjectById(product)).stock };
}
