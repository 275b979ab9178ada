import { redact, registerSecrets } from '#errors';

test.each([
  ['at postgres://app:p@ss@db:5432/shop', 'at postgres://app:[redacted]@db:5432/shop'],
  ['redis://:hunter2@cache', 'redis://:[redacted]@cache'],
  ['Authorization: Bearer sk_live_12345', 'Authorization: Bearer [redacted]'],
  ['Basic dXNlcjpwYXNz was sent', 'Basic [redacted] was sent'],
  ['GET /pay?amount=3&api_key=abc&x=1', 'GET /pay?amount=3&api_key=[redacted]&x=1'],
  ['token=eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiJhIn0.c2ln;', 'token=[redacted];'],
])('hides the credential in %s', (text, hidden) => {
  expect(redact(text)).toBe(hidden);
});

test.each(['http://shop:8080/a@b', 'Basic authentication failed', 'mail ann@example.com'])(
  'leaves %s alone',
  (text) => {
    expect(redact(text)).toBe(text);
  },
);

test('hides a registered secret in each of its spellings, and one that holds another', () => {
  registerSecrets(['open"sesame', 'open"sesame-twice', undefined, 'a']);
  expect(redact('a open"sesame-twice open\\"sesame open%22sesame')).toBe(
    'a [redacted] [redacted] [redacted]',
  );
});

test('gets through megabytes of near misses', () => {
  for (const nearMiss of ['://a:', 'eyJ', 'eyJa.', 'Bearer a ', '?key']) {
    expect(redact(nearMiss.repeat(500_000)).length).toBeGreaterThan(0);
  }
});
