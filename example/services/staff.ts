import type { User } from 'keelson';

export const STAFF = { login: true, groups: ['staff', 'administrator'] };

export const isStaff = (user: User | null) => STAFF.groups.some((group) => user?.groups.includes(group));
