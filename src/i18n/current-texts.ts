import { requireContext } from '../kernel/index.ts';
import { Catalogue } from './catalogue.ts';

/** The texts of the current app, and the language that the running code speaks. */
export function currentTexts(user: string): [catalogue: Catalogue, language: string] {
  const { container, speaker } = requireContext(user);
  const catalogue = container.get(Catalogue);
  return [catalogue, speaker?.language ?? catalogue.default];
}
