// Written by `keelson db:types` and `keelson dev`. Commit it, and change it only through migrations.
import 'keelson';

declare module 'keelson' {
  interface Tables {
    notes: {
      row: {
        id: number;
        title: string;
        body: string;
        created_at: Date;
      };
      input: {
        id?: number;
        title: string;
        body?: string;
        created_at?: Date | string;
      };
    };
  }
}
