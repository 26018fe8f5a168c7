import { ConfigService } from '../config/index.ts';
import { entity } from '../entities/index.ts';
import { inject } from '../kernel/index.ts';
import type { Migration } from '../migrations/index.ts';
import { LONGEST_KEY } from './text.ts';

export const MOST_STORED = 20_000;

/** A text in the database. */
export interface StoredText {
  /** A tag such as `de` or `pt-BR`. */
  readonly language: string;
  /** What `L()` finds it by. */
  readonly key: string;
  /** An ICU message. */
  readonly text: string;
}

export class TextRow extends entity('sys_texts') {}

const TABLE: Migration = {
  up: {
    actions: [
      {
        type: 'create_table',
        table_name: 'sys_texts',
        fields: [
          { name: 'language', type: 'varchar', size: 40 },
          { name: 'name', type: 'varchar', size: LONGEST_KEY },
          { name: 'message', type: 'text' },
        ],
        constraints: [{ type: 'unique', values: ['language', 'name'] }],
      },
    ],
  },
};

export function textMigrations(): Record<string, Migration> {
  return inject(ConfigService).get('i18n.stored_texts') ? { '2026_12_21_000100_create_texts': TABLE } : {};
}

export const SELECT_TEXTS = `select language, name, message from sys_texts order by id limit ${MOST_STORED}`;

export type TextColumns = Readonly<Record<'language' | 'name' | 'message', string>>;
