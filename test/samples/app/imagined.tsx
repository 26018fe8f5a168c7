// What the manual's samples take for granted.
import {
  Account,
  type Children,
  Database,
  document,
  entity,
  type Filter,
  inject,
  type Migration,
  namedQuery,
  type RequestInfo,
  type StorageDriver,
  type User,
} from 'keelson';
import type { create as createNote } from './api/notes.ts';

export declare const createTestApp: typeof import('keelson/testing').createTestApp;

export class Note extends entity('notes') {
  relations() {
    return { author: this.belongsTo(Account, 'author_id') };
  }
}
export class Product extends entity('products') {}
export class Order extends entity('orders') {}
export class Basket extends entity('baskets') {}
export class Person extends entity('persons') {}
export class Company extends entity('companies') {}
export class Club extends entity('clubs') {}
export class Vehicle extends entity('vehicles') {
  relations() {
    return { maker: this.belongsTo(Company, 'maker_id') };
  }
}

export const db = inject(Database);
export const site = document({ body: ({ children }) => children });
export const topNotes = namedQuery<{ title: string }, [number]>('');

export declare const create: typeof createNote;
export declare const createPosts: Migration;
export declare const customer: User;
export declare const user: User & { email: string };
export declare const request: RequestInfo | undefined;
export declare const note: Note;
export declare const order: Order;
export declare const product: Product;
export declare const person: Person;
export declare const filter: Filter<'notes'>;
export declare const cursor: string | undefined;
export declare const error: Error;
export declare const input: { captcha?: string };
export declare const id: number;
export declare const content: string;
export declare const iban: string;
export declare const key: string;
export declare const name: string;
export declare const url: string;

export declare function findSession(cookie?: string): Promise<{ user_id: number; csrf_token: string } | null>;
export declare function linesOf(notes: AsyncIterable<Note>): AsyncIterable<string>;
export declare function notify(...parts: unknown[]): void;
export declare function requireOwner(id: number, user: User | null): Promise<void>;
export declare function send(row: object): Promise<void>;
export declare function show(errors: unknown): void;
export declare function Tabs(props: { current: string | null }): Children;

export declare const MyDriver: new () => StorageDriver;
export declare class Feed {
  constructor(length: number);
}
export declare class Sales {
  closeDay(): Promise<void>;
}
export declare class OrderPlaced {
  constructor(order: Order);
}
export declare abstract class Mailer {}
export declare class SmtpMailer extends Mailer {
  constructor(url: string | null);
}
