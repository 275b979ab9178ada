import { checkConfig, Environment, isLoopback } from '#config';

const SECRET = 's'.repeat(32);
const jwt = (options: object) => ({ auth: { jwt: { issuer: 'i', audience: 'a', ...options } } });
const key = (options: object) => ({ auth: { apiKeys: [{ key: 'k', sub: 's', ...options }] } });

describe('a wrong config is refused with its path and what is expected', () => {
  test.each([
    [{ retries: {} }, 'retries: unknown key.'],
    [{ limit: {} }, "limit: unknown key. Did you mean 'limits'?"],
    [{ retry: { maxRetryCycle: 1 } }, "retry.maxRetryCycle: unknown key. Did you mean 'maxRetryCycles'?"],
    [
      { limits: { rate: { requests: 1, zzz: 1 } } },
      'limits.rate.zzz: unknown key. Expected one of requests, per.',
    ],
    [{ sets: { Orders: { hid: [] } } }, "sets.Orders.hid: unknown key. Did you mean 'hide'?"],
    [{ sets: { Orders: { hide: 'Margin' } } }, 'sets.Orders.hide: expected true or false or an array.'],
    [{ retry: { receiveErrorHandling: 'falt' } }, "'reject' or 'drop'. Did you mean 'fault'?"],
    [{ retry: { receiveRetryCount: -1 } }, 'retry.receiveRetryCount: expected at least 0.'],
    [{ retry: { receiveRetryCount: '3' } }, 'retry.receiveRetryCount: expected a number, found a string.'],
    [{ retry: { retryCycleDelay: 'soon' } }, 'retry.retryCycleDelay: expected a duration'],
    [{ commands: { Pay: {} } }, 'commands.Pay.handle: expected a function.'],
    [{ auth: 'off' }, "auth: expected 'none' or an object."],
    [{ auth: { apikeys: [] } }, "auth.apikeys: unknown key. Did you mean 'apiKeys'?"],
    [key({ key: undefined }), 'auth.apiKeys[0].key: expected a string, found nothing.'],
    [key({ key: 'from-a-file\n' }), 'auth.apiKeys[0].key: expected visible ASCII'],
    [key({ role: [] }), "auth.apiKeys[0].role: unknown key. Did you mean 'roles'?"],
    [key({ sub: 'laneway:sql' }), 'are reserved'],
    [key({ roles: ['anonymous'] }), 'auth.apiKeys[0].roles[0]'],
    [
      {
        auth: {
          apiKeys: [
            { key: 'k', sub: 'a' },
            { key: 'k', sub: 'b' },
          ],
        },
      },
      'two entries have the same key',
    ],
    [jwt({}), 'auth.jwt: expected either jwksUrl or secret.'],
    [jwt({ secret: 'short' }), 'auth.jwt.secret: expected a secret of at least 32 bytes.'],
    [jwt({ secret: SECRET, algorithms: ['RS256'] }), 'auth.jwt.algorithms: expected HS algorithms'],
    [jwt({ jwksUri: 'https://id.example/keys' }), "Did you mean 'jwksUrl'?"],
    [{ cors: { origins: ['https://app.example/'] } }, 'cors.origins[0]: expected an origin'],
    [undefined, 'its default export: expected an object, found nothing.'],
  ])('%j', (content, message) => {
    expect(() => checkConfig(content)).toThrow(message);
  });

  test('every fault is listed at once', () => {
    expect(() => checkConfig({ schemas: [], limits: { pageSize: 0 } })).toThrow(
      /schemas: .*\n.*limits.pageSize: /,
    );
  });
});

describe('the environment', () => {
  const DATABASE_URL = 'postgres://app@db/shop';

  test('has defaults, also for a variable that is empty', () => {
    expect(new Environment({ DATABASE_URL, PORT: '', REDIS_URL: '' })).toMatchObject({
      host: '127.0.0.1',
      port: 3000,
      redisUrl: undefined,
      readerAddresses: [{ host: '127.0.0.1', port: 4000 }],
    });
  });

  test('takes several readers, IPv6 and a Unix socket', () => {
    const variables = {
      DATABASE_URL: 'postgres://app@/shop?host=/run/pg',
      READER_ADDRESS: 'readers:1, [::1]:2',
    };
    expect(new Environment(variables).readerAddresses).toEqual([
      { host: 'readers', port: 1 },
      { host: '::1', port: 2 },
    ]);
  });

  test.each([
    ['PORT', '80a'],
    ['PORT', '65536'],
    ['READER_ADDRESS', 'readers'],
    ['LOG_LEVEL', 'loud'],
    ['DATABASE_URL', 'mysql://app:hunter2@db/shop'],
    ['REDIS_URL', 'cache:6379'],
  ])('refuses %s=%s without repeating the value', (name, value) => {
    const read = () => new Environment({ DATABASE_URL, [name]: value });
    expect(read).toThrow(`${name}: expected`);
    expect(read).not.toThrow(value);
  });

  test('only names of this machine are loopback', () => {
    const local = ['localhost', 'app.localhost', '127.0.0.1', '127.9.9.9', '::1', '[::1]'];
    const foreign = [
      '0.0.0.0',
      '::',
      '10.0.0.1',
      '127.0.0.1.example',
      'localhost.example',
      'notlocalhost',
      '',
    ];
    expect([...local, ...foreign].filter(isLoopback)).toEqual(local);
  });
});
