import { z } from 'zod';
import { ConfigService } from '../../config/index.ts';
import { L } from '../../i18n/index.ts';
import { inject } from '../../kernel/index.ts';
import { Field } from '../../pages/index.ts';
import { Editor } from '../parts/forms.tsx';
import { adminScreen } from '../screen.ts';
import { administering } from './administering.ts';
import { userFields, userInput, withAllRights } from './user-fields.tsx';
import { USERS } from './user-link.tsx';

export const newUser = adminScreen({
  path: `${USERS.path}/new`,
  right: USERS.right,
  title: 'keelson.adminUsers.new',
  menu: false,
  forms: {
    create: {
      input: userInput.extend({ password: z.string().max(1024).optional() }),
      async submit(context) {
        const { id, email } = await administering(context, (may) => may.createUser(withAllRights(context.input)));
        context.addMessage('success', L('keelson.adminUsers.added', { email }));
        return context.redirect(`${USERS.path}/${id}`);
      },
    },
  },
  async render() {
    const least = inject(ConfigService).get('accounts.min_password_length');
    const hint = L('keelson.adminUsers.passwordHint', { least });
    const password = (
      <Field name="password" label={L('keelson.accountPages.password')} hint={hint} autocomplete="new-password" />
    );
    return (
      <Editor form="create" submit={L('keelson.admin.create')}>
        {await userFields(undefined, password)}
      </Editor>
    );
  },
});
