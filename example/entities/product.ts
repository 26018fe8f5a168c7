import { entity } from 'keelson';

export class Product extends entity('products', { baseFields: ['name', 'price', 'stock', 'updated_at'] }) {}
