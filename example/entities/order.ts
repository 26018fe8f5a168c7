import { entity } from 'keelson';

export class Order extends entity('orders') {}
