// What the dumps here were made with, and what finishes them. Only `make-dump.js` sets BROKEN.
async function step({ name, fate }, { db, reject }) {
  if (fate === 'refused') reject('Refused', `${name} is refused.`);
  if (fate === 'fails' && process.env.BROKEN) throw new Error(`${name} failed.`);
  if (fate === 'hangs' && process.env.BROKEN) await new Promise(() => undefined);
  await db.query('insert into "Steps" ("Name") values ($1)', [name]);
  return { name };
}

class CreateSteps1700000000000 {
  async up(runner) {
    await runner.query('create table "Steps" ("Id" serial primary key, "Name" text not null)');
  }
}

const lane = ({ name }) => name.split(' ')[0];

export default {
  auth: 'none',
  migrations: [CreateSteps1700000000000],
  retention: '36500d',
  retry: { receiveRetryCount: 0, maxRetryCycles: 0 },
  worker: { lease: '2s' },
  commands: {
    Step: { lane, handle: step },
    Patient: { lane, handle: step, retry: { maxRetryCycles: 1, retryCycleDelay: '1m' } },
    Movable: { lane, handle: step, retry: { receiveErrorHandling: 'move' } },
    Droppable: { lane, handle: step, retry: { receiveErrorHandling: 'drop' } },
  },
};
