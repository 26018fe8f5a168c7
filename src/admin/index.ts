export { admin } from './admin-module.ts';
export { type AdminData, adminData } from './data/admin-data.ts';
export { type AdminDoc, adminDoc } from './doc.ts';
export { type AdminContext, type AdminScreen, adminScreen } from './screen.ts';
