import { createRemoteJWKSet, errors, jwtVerify, type JWTVerifyGetKey } from 'jose';
import { type Caller, isReservedSub, type JwtOptions } from '#config';
import { LanewayError } from '#errors';
import { ExactNumber, isJsonObject, type Json, type JsonObject, parseUntrustedJson } from '#json';
import type { Logger } from '#service';
import { unauthenticated } from './credentials.js';

const DEEPEST_CLAIM = 16;
/** The least time between two fetches of the keys for the sake of a key id that is not among them. */
const REFETCH_INTERVAL = 5000;

/** Turns a JWT into a caller, if its signature, algorithm, issuer, audience and times are all right. */
export class Tokens {
  private readonly key: JWTVerifyGetKey;

  constructor(
    private readonly options: JwtOptions,
    log: Logger,
  ) {
    const secret = Buffer.from(options.secret ?? '');
    this.key = options.jwksUrl === undefined ? (): Buffer => secret : publishedKeys(options.jwksUrl, log);
  }

  async callerOf(token: string): Promise<Caller> {
    const { issuer, audience, algorithms, clockTolerance, rolesClaim } = this.options;
    const checks = {
      issuer,
      audience,
      algorithms,
      clockTolerance: clockTolerance / 1000,
      requiredClaims: ['exp'],
    };
    await jwtVerify(token, this.key, checks).catch((error: unknown) => {
      throw error instanceof LanewayError ? error : unauthenticated(`The token ${faultOf(error)}.`);
    });

    const claims = claimsOf(token);
    const { sub } = claims;
    if (typeof sub !== 'string' || sub === '' || isReservedSub(sub)) {
      throw unauthenticated("The token's 'sub' claim must name its caller, and not by a reserved name.");
    }
    const roles = rolesIn(claims, rolesClaim).filter((role) => role !== 'anonymous');
    return { sub, roles, claims };
  }
}

function publishedKeys(url: string, log: Logger): JWTVerifyGetKey {
  const keys = createRemoteJWKSet(new URL(url), { cooldownDuration: REFETCH_INTERVAL });
  return (header, token) =>
    keys(header, token).catch((error: unknown) => {
      if (error instanceof errors.JWKSNoMatchingKey || error instanceof errors.JWKSMultipleMatchingKeys)
        throw error;
      // The token may be a good one. A 401 would make its client throw it away.
      log.error({ err: error }, 'The keys at auth.jwt.jwksUrl could not be fetched');
      throw new LanewayError('KeysUnavailable', "The token's issuer cannot be reached. Try again shortly.");
    });
}

function faultOf(error: unknown): string {
  if (error instanceof errors.JWTExpired) return 'has expired';
  if (error instanceof errors.JWTClaimValidationFailed)
    return `has a wrong or missing '${error.claim}' claim`;
  if (error instanceof errors.JOSEAlgNotAllowed) return 'is signed with an algorithm that is not accepted';
  if (error instanceof errors.JWKSNoMatchingKey)
    return 'is signed with a key that its issuer does not publish';
  if (error instanceof errors.JWKSMultipleMatchingKeys) return "does not say which key signed it ('kid')";
  return 'is malformed, or its signature is wrong';
}

/** Claims are stored with commands and compared with rows. A long number becomes text, rather than its neighbour. */
function claimsOf(token: string): JsonObject {
  try {
    const claims = parseUntrustedJson(
      Buffer.from(token.split('.')[1] ?? '', 'base64url').toString(),
      DEEPEST_CLAIM,
    );
    const text = JSON.stringify(claims, (_name, value: unknown) =>
      value instanceof ExactNumber ? value.text : value,
    );
    return JSON.parse(text) as JsonObject;
  } catch (error) {
    throw unauthenticated(`The token's claims cannot be used. ${(error as Error).message}`);
  }
}

/** The name is tried whole before it is read as a path, since issuers name claims with URLs. */
function rolesIn(claims: JsonObject, name: string): string[] {
  const member = (holder: Json | undefined, key: string): Json | undefined =>
    isJsonObject(holder) && Object.hasOwn(holder, key) ? holder[key] : undefined;
  const roles = member(claims, name) ?? name.split('.').reduce(member, claims);
  if (Array.isArray(roles)) return roles.filter((role) => typeof role === 'string');
  if (typeof roles !== 'string') return [];
  // Only OAuth's scopes are lists with spaces. Elsewhere 'shop admin' is one role, and not `admin`.
  return name === 'scope' || name === 'scp' ? roles.split(' ').filter(Boolean) : [roles];
}
