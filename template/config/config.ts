import { config } from 'keelson';

export default config({
  app: { name: 'my-app' },
});
