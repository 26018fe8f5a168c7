import { migration } from 'keelson';

export default migration({
  up: { actions: [{ type: 'run_task', task: 'openShop' }] },
  // Keelson derives the way back for changes to the schema, but it cannot know what a task did.
  down: {
    actions: [
      {
        type: 'raw_query',
        query: "delete from products where name in ('Storm lantern', 'Mooring line', 'Tide tables')",
      },
      { type: 'raw_query', query: "delete from sys_routes where target in ('/products/$1', 'help')" },
    ],
  },
});
