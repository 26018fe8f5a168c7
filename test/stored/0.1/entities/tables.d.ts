// Written by `keelson db:types` and `keelson dev`. Commit it, and change it only through migrations.
import 'keelson';

declare module 'keelson' {
  interface Tables {
    notes: {
      row: {
        id: number;
        title: string;
        author_id: number;
        views: number;
      };
      input: {
        id?: number;
        title: string;
        author_id: number;
        views?: number;
      };
    };
    samples: {
      row: {
        id: number;
        a_tinyint: number | null;
        a_smallint: number | null;
        a_mediumint: number | null;
        a_int: number | null;
        a_bigint: bigint | null;
        a_float: number | null;
        a_double: number | null;
        a_decimal: string | null;
        a_numeric: string | null;
        a_boolean: boolean | null;
        a_char: string | null;
        a_varchar: string | null;
        a_tinytext: string | null;
        a_text: string | null;
        a_mediumtext: string | null;
        a_longtext: string | null;
        a_enum: 'draft' | 'final' | null;
        a_set: ('a' | 'b' | 'c')[] | null;
        a_date: string | null;
        a_time: string | null;
        a_datetime: Date | null;
        a_timestamp: Date | null;
        a_json: import('keelson').Json | null;
        a_binary: Uint8Array | null;
        a_varbinary: Uint8Array | null;
        a_tinyblob: Uint8Array | null;
        a_blob: Uint8Array | null;
        a_mediumblob: Uint8Array | null;
        a_longblob: Uint8Array | null;
      };
      input: {
        id?: number;
        a_tinyint?: number | null;
        a_smallint?: number | null;
        a_mediumint?: number | null;
        a_int?: number | null;
        a_bigint?: bigint | number | null;
        a_float?: number | null;
        a_double?: number | null;
        a_decimal?: string | number | null;
        a_numeric?: string | number | null;
        a_boolean?: boolean | null;
        a_char?: string | null;
        a_varchar?: string | null;
        a_tinytext?: string | null;
        a_text?: string | null;
        a_mediumtext?: string | null;
        a_longtext?: string | null;
        a_enum?: 'draft' | 'final' | null;
        a_set?: readonly ('a' | 'b' | 'c')[] | null;
        a_date?: string | null;
        a_time?: string | null;
        a_datetime?: Date | string | null;
        a_timestamp?: Date | string | null;
        a_json?: string | number | boolean | object | null;
        a_binary?: Uint8Array | null;
        a_varbinary?: Uint8Array | null;
        a_tinyblob?: Uint8Array | null;
        a_blob?: Uint8Array | null;
        a_mediumblob?: Uint8Array | null;
        a_longblob?: Uint8Array | null;
      };
    };
  }
}
