import { config } from 'keelson';

export default config({
  app: { name: 'Stored', url: 'https://stored.example' },
  mail: { from: 'Stored <app@stored.example>' },
  security: { blacklist: { enabled: true } },
  tasks: { run_schedules: false },
});
