/** An email address, and the name that is shown with it. */
export interface Mailbox {
  /** Such as `ann@example.com`. */
  readonly address: string;
  /** Such as `Ann Lee`. */
  readonly name?: string | undefined;
}

const ATOM = String.raw`[^\s\p{C}<>()[\]\\,;:"@.]+`;
const ADDRESS = new RegExp(String.raw`^${ATOM}(?:\.${ATOM})*@${ATOM}(?:\.${ATOM})*$`, 'u');
const LONGEST = { address: 254, text: 600 };

/** Reads `a@example.com` or `Name <a@example.com>`. Unlike a mail program, it takes no list, group or comment. */
export function parseMailbox(text: string): Mailbox | undefined {
  if (text.length > LONGEST.text) return undefined;
  const [, shown = '', inner = text] = /^([^<>\p{Cc}]*)<([^<>]*)>$/u.exec(text.trim()) ?? [];
  const address = inner.trim();
  if (address.length > LONGEST.address || !ADDRESS.test(address)) return undefined;
  const name = /^"(.*)"$/.exec(shown.trim())?.[1] ?? shown.trim();
  // In `a@example.com, Name <b@example.com>`, the first recipient would become part of a name.
  if (name === shown.trim() && /@.*[,;]/.test(name)) return undefined;
  return name ? { name, address } : { address };
}
