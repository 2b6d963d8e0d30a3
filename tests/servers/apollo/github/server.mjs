// Serves GitHub's published schema at /graphql. As at GitHub, even a refusal has the status 200.
//
// It has the controls of ../application.mjs, and `schema-file`, which gives the path of the SDL.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import {
  buildSchema,
  defaultFieldResolver,
  graphql,
  isEnumType,
  isListType,
  isNonNullType,
  isScalarType,
} from 'graphql';
import { Application } from '../application.mjs';
import { GitHubError, formatError } from './errors.mjs';
import { COLUMNS, rootOn } from './issues.mjs';

const schemaFile = fileURLToPath(
  new URL('schema.graphql', import.meta.resolve('@octokit/graphql-schema')),
);
const schema = buildSchema(readFileSync(schemaFile, 'utf8'), { assumeValid: true });
const application = new Application('github', COLUMNS);
const rootValue = rootOn(application.database);

/** @type {Record<string, unknown>} */
const BLANKS = { Boolean: false, Int: 0, Float: 0, DateTime: '1970-01-01T00:00:00Z' };

/**
 * Gives a blank value to each field that the table lacks, so that any selection of an issue works.
 *
 * @type {import('graphql').GraphQLFieldResolver<object, unknown>}
 */
function fieldResolver(source, args, context, info) {
  if (info.fieldName in source) {
    return defaultFieldResolver(source, args, context, info);
  }
  if (source === rootValue) {
    throw new GitHubError('FORBIDDEN', 'Resource not accessible by integration');
  }
  if (!isNonNullType(info.returnType)) {
    return null;
  }
  const type = info.returnType.ofType;
  if (isScalarType(type)) {
    return BLANKS[type.name] ?? '';
  }
  if (isEnumType(type)) {
    return type.getValues()[0].value;
  }
  return isListType(type) ? [] : {};
}

application.routes.post('/graphql', async (request, response) => {
  const { query: source, variables: variableValues, operationName } = request.body ?? {};
  if (typeof source !== 'string') {
    const message = 'A query attribute must be specified and must be a string.';
    response.json({ errors: [{ message }] });
    return;
  }
  const operation = { source, variableValues, operationName };
  const { data, errors } = await graphql({ schema, rootValue, fieldResolver, ...operation });
  response.json({ data, errors: errors?.map(formatError) });
});

await application.serve({ 'schema-file': () => schemaFile });
