/** The text with a replacement character for each NUL and half surrogate pair, which a database would refuse. */
export const storableText = (text: string): string => text.toWellFormed().replaceAll('\0', '\ufffd');
