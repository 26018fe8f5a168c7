// Written by `keelson db:types` and `keelson dev`. Commit it, and change it only through migrations.
import 'keelson';

declare module 'keelson' {
  interface Tables {
    labels: {
      row: {
        id: number;
        name: string;
      };
      input: {
        id?: number;
        name: string;
      };
    };
    orders: {
      row: {
        id: number;
        product_id: number;
        user_id: number | null;
        quantity: number;
        unit_price: string;
        donation: string;
        email: string | null;
        delivery: 'post' | 'berth';
        wanted_by: string | null;
        remark: string | null;
        placed_at: Date;
      };
      input: {
        id?: number;
        product_id: number;
        user_id?: number | null;
        quantity: number;
        unit_price: string | number;
        donation?: string | number;
        email?: string | null;
        delivery?: 'post' | 'berth';
        wanted_by?: string | null;
        remark?: string | null;
        placed_at?: Date | string;
      };
    };
    product_labels: {
      row: {
        product_id: number;
        label_id: number;
      };
      input: {
        product_id: number;
        label_id: number;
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
    system_api: {
      row: {
        ID: number;
        group: number;
        type: number;
        parentID: number;
        parentValue: string | null;
        name: string;
        verify: string | null;
      };
      input: {
        ID: number;
        group: number;
        type: number;
        parentID: number;
        parentValue?: string | null;
        name: string;
        verify?: string | null;
      };
    };
  }
}
