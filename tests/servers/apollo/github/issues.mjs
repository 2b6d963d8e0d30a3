// The repository octocat/hello-world, whose node id is R_1, and its issues. The column `id` holds
// an issue's number, and the node id of issue 7 is I_7.
import { Table } from '../table.mjs';
import { GitHubError } from './errors.mjs';

/** @typedef {import('../table.mjs').Row} Row */
/**
 * @typedef {object} Page
 * @property {number | null} [first]
 * @property {string | null} [after]
 * @property {{field: string, direction: string} | null} [orderBy]
 * @property {string[] | null} [states]
 */

const NOW = "(strftime('%Y-%m-%dT%H:%M:%SZ'))";
export const COLUMNS = {
  issues: `id integer primary key autoincrement, title text not null,
    body text not null default '', state text not null default 'OPEN',
    createdAt text not null default ${NOW}, updatedAt text not null default ${NOW}`,
};

const OWNER = 'octocat';
const NAME = 'hello-world';
const REPOSITORY_ID = 'R_1';
const MOST_RECORDS = 100;

/** @param {string} what */
const notFound = (what) => new GitHubError('NOT_FOUND', `Could not resolve to ${what}.`);
/** @param {string} id */
const noNode = (id) => notFound(`a node with the global id of '${id}'`);
/** @param {string} id */
const numberOf = (id) => Number(/^I_([1-9]\d*)$/.exec(id)?.[1] ?? 0);

/**
 * An argument that was ignored would make a wrong answer look right.
 *
 * @param {object} rest
 */
function refuseOthers(rest) {
  const [name] = Object.entries(rest).find(([, value]) => value !== null) ?? [];
  if (name) {
    throw new GitHubError('UNPROCESSABLE', `This test server does not implement \`${name}\`.`);
  }
}

/** @param {string | null | undefined} title */
function checkTitle(title) {
  if (title?.trim() === '') {
    throw new GitHubError('UNPROCESSABLE', "Title can't be blank");
  }
}

/** @param {number | null | undefined} first */
function pageSize(first) {
  if (first === undefined || first === null) {
    throw new GitHubError(
      'MISSING_PAGINATION_BOUNDARIES',
      'You must provide a `first` or `last` value to properly paginate the `issues` connection.',
    );
  }
  if (first < 0) {
    const message = '`first` on the `issues` connection cannot be less than zero.';
    throw new GitHubError('INVALID_PAGINATION', message);
  }
  if (first > MOST_RECORDS) {
    throw new GitHubError(
      'EXCESSIVE_PAGINATION',
      `Requesting ${first} records on the \`issues\` connection exceeds the \`first\` limit of ` +
        `${MOST_RECORDS} records.`,
    );
  }
  return first;
}

/** @param {string} cursor */
function positionOf(cursor) {
  const [, value, id] = /^cursor:(.*):(\d+)$/.exec(Buffer.from(cursor, 'base64').toString()) ?? [];
  if (!id) {
    const message = `\`${cursor}\` does not appear to be a valid cursor.`;
    throw new GitHubError('INVALID_CURSOR_ARGUMENTS', message);
  }
  return [value, Number(id)];
}

/**
 * @param {import('node:sqlite').DatabaseSync} database
 * @returns {object} the root value of queries and mutations
 */
export function rootOn(database) {
  const table = new Table(database, 'issues');
  database.exec('create index by_creation on issues (createdAt)');
  database.exec('create index by_update on issues (updatedAt)');

  /** @param {Row} row */
  const issueOf = (row) => ({
    ...row,
    __typename: 'Issue',
    id: `I_${row.id}`,
    number: row.id,
    databaseId: row.id,
    closed: row.state === 'CLOSED',
    url: `https://github.example/${OWNER}/${NAME}/issues/${row.id}`,
    repository: () => repository,
  });

  /** @param {Page} page */
  function issues({ first, after, orderBy, states, ...rest }) {
    refuseOthers(rest);
    const size = pageSize(first);
    // No issue has comments, so that order is the order of creation.
    const column = orderBy?.field === 'UPDATED_AT' ? 'updatedAt' : 'createdAt';
    const [way, beyond] = orderBy?.direction === 'DESC' ? ['desc', '<'] : ['asc', '>'];
    const source = 'from issues where state in (select value from json_each(?))';
    const wanted = JSON.stringify(states ?? ['OPEN', 'CLOSED']);
    const start = after ? `and (${column}, id) ${beyond} (?, ?)` : '';
    const rows = /** @type {Row[]} */ (
      database
        .prepare(`select * ${source} ${start} order by ${column} ${way}, id ${way} limit ?`)
        .all(wanted, ...(after ? positionOf(after) : []), size + 1)
    );
    const edges = rows.slice(0, size).map((row) => ({
      cursor: Buffer.from(`cursor:${row[column]}:${row.id}`).toString('base64'),
      node: issueOf(row),
    }));
    return {
      edges,
      nodes: edges.map(({ node }) => node),
      totalCount: () => database.prepare(`select count(*) as n ${source}`).get(wanted)?.n,
      pageInfo: {
        hasNextPage: rows.length > size,
        hasPreviousPage: Boolean(after),
        startCursor: edges.at(0)?.cursor,
        endCursor: edges.at(-1)?.cursor,
      },
    };
  }

  /** @type {object} */
  const repository = {
    __typename: 'Repository',
    id: REPOSITORY_ID,
    name: NAME,
    nameWithOwner: `${OWNER}/${NAME}`,
    owner: { __typename: 'User', id: 'U_1', login: OWNER },
    issues,
    /** @param {{number: number}} args */
    issue({ number }) {
      const row = table.find(number);
      return row ? issueOf(row) : notFound(`an Issue with the number of ${number}`);
    },
  };

  /**
   * Returns its error, so that only this item of a list fails.
   *
   * @param {string} id
   */
  function node(id) {
    if (id === REPOSITORY_ID) {
      return repository;
    }
    const row = table.find(numberOf(id));
    return row ? issueOf(row) : noNode(id);
  }

  return {
    /** @param {{owner: string, name: string}} args */
    repository: ({ owner, name }) =>
      owner.toLowerCase() === OWNER && name.toLowerCase() === NAME
        ? repository
        : notFound(`a Repository with the name '${owner}/${name}'`),

    /** @param {{id: string}} args */
    node: ({ id }) => node(id),

    /** @param {{ids: string[]}} args */
    nodes({ ids }) {
      if (ids.length > MOST_RECORDS) {
        throw new GitHubError(
          'ARGUMENT_LIMIT',
          `You may not provide more than ${MOST_RECORDS} node ids; you provided ${ids.length}.`,
        );
      }
      return ids.map(node);
    },

    /** @param {{input: Record<string, string>}} args */
    createIssue({ input: { clientMutationId, repositoryId, title, body, ...rest } }) {
      refuseOthers(rest);
      if (repositoryId !== REPOSITORY_ID) {
        throw noNode(repositoryId);
      }
      checkTitle(title);
      return { clientMutationId, issue: issueOf(table.insert({ title, body: body ?? '' })) };
    },

    /** @param {{input: Record<string, string>}} args */
    updateIssue({ input: { clientMutationId, id, title, body, state, ...rest } }) {
      refuseOthers(rest);
      checkTitle(title);
      const [row] = table.update(
        { id: { eq: numberOf(id) } },
        {
          ...(title && { title }),
          ...(state && { state }),
          ...(body !== undefined && { body: body ?? '' }),
          updatedAt: new Date().toISOString().replace(/\.\d+/, ''),
        },
      );
      return row ? { clientMutationId, issue: issueOf(row) } : noNode(id);
    },

    /** @param {{input: Record<string, string>}} args */
    deleteIssue({ input: { clientMutationId, issueId } }) {
      const [row] = table.delete({ id: { eq: numberOf(issueId) } });
      return row ? { clientMutationId, repository } : noNode(issueId);
    },
  };
}
