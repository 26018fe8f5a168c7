import { entity } from 'keelson';

export class Note extends entity('notes') {}
