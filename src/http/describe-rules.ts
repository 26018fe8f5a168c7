import { L } from '../i18n/index.ts';
import type { Rules } from './access.ts';

/** The rules in a few words, for people. */
export function describeRules(rules: Rules): string {
  const { login, groups, rights, permissions, apiKey, csrf } = rules;
  const [and, or] = [` ${L('keelson.access.and')} `, ` ${L('keelson.access.or')} `];
  const parts = [
    !rules.public && L('keelson.access.internal'),
    groups.length > 0 && L('keelson.access.groups', { names: groups.join(or) }),
    rights.length > 0 && L('keelson.access.rights', { names: rights.join(and) }),
    permissions.length > 0 &&
      L('keelson.access.permissions', { names: permissions.map((list) => list.join(and)).join(`,${or}`) }),
    groups.length + rights.length + permissions.length === 0 &&
      (login ? L('keelson.access.login') : rules.public && L('keelson.access.anyone')),
    !apiKey && L('keelson.access.noKey'),
    csrf && rules.public && L('keelson.access.token'),
  ];
  return parts.filter(Boolean).join('; ');
}
