export class PriceFormat {
  readonly #format: Intl.NumberFormat;

  constructor(currency: string) {
    this.#format = new Intl.NumberFormat('en', { style: 'currency', currency });
  }

  of(price: string): string {
    return this.#format.format(Number(price));
  }
}
