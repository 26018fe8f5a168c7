/** What a module above accounts has encrypted. It defines this, so that one task covers a change of `CRYPT_KEY`. */
export class MoreSecrets {
  async reencrypt(): Promise<void> {}
}
