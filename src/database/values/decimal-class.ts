import Big from 'big.js';

/** Exact arithmetic, as for the text of a decimal column: `new Decimal(price).times(3).toFixed(2)`. Its methods are those of big.js. */
export const Decimal: Big.BigConstructor = Big();
export type Decimal = Big;
