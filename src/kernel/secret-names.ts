const SECRET_WORD =
  /password|passwd|passphrase|secret|(?:^|_)(?:pass|pwd|tokens?|authorization|cookies?|credentials?|t?otp|csrf|jwt|signature)(?:_|\d|$)|(?:access|refresh|auth|csrf|api)token|session_?id|(?:api|private|access|hmac|crypt|encryption|signing|master|license|app)_?key/;

function words(name: string): string {
  return name
    .slice(0, 100)
    .replace(/([a-z\d])([A-Z])/g, '$1_$2')
    .replace(/[^a-z\d]+/gi, '_')
    .toLowerCase();
}

/** Whether a field with this name is taken to hold a password, a token or a key. */
export function isSecretName(name: string): boolean {
  return SECRET_WORD.test(words(name));
}

/** The same for settings and environment variables, where any name that ends in "key" counts too. */
export function isSecretSetting(name: string): boolean {
  return isSecretName(name) || /(?:^|_)(?:keys?|dsn|salt)$/.test(words(name));
}
