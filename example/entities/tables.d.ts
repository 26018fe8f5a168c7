// Written by `keelson db:types` and `keelson dev`. Commit it, and change it only through migrations.
import 'keelson';

declare module 'keelson' {
  interface Tables {
    orders: {
      row: {
        id: number;
        product_id: number;
        quantity: number;
        unit_price: string;
        placed_at: Date;
      };
      input: {
        id?: number;
        product_id: number;
        quantity: number;
        unit_price: string | number;
        placed_at?: Date | string;
      };
    };
    products: {
      row: {
        id: number;
        name: string;
        price: string;
        stock: number;
        updated_at: Date;
      };
      input: {
        id?: number;
        name: string;
        price: string | number;
        stock?: number;
        updated_at?: Date | string;
      };
    };
  }
}
