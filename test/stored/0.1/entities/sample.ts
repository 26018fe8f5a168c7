import { entity } from 'keelson';

export class Sample extends entity('samples') {}
