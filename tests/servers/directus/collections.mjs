// The collections, as the body of POST /collections.

/**
 * @param {string} field
 * @param {string} type
 * @param {object} [schema]
 * @param {object} [meta]
 */
const column = (field, type, schema = {}, meta = {}) => ({ field, type, schema, meta });

const primary = { is_primary_key: true };
const n = column('n', 'integer');
const title = column('title', 'string', { is_nullable: false }, { required: true });
const record = [
  column('id', 'string', { ...primary, max_length: 255 }),
  n,
  column('tag', 'string', { max_length: 2000 }),
];

const fieldsOf = {
  alphas: record,
  betas: record,
  todos: [...record, column('done', 'boolean'), column('mail', 'string', { is_unique: true })],
  tickets: [column('id', 'integer', { ...primary, has_auto_increment: true }), title, n],
  articles: [column('id', 'uuid', primary, { special: ['uuid'] }), title, n],
};

export const collections = Object.entries(fieldsOf).map(([collection, fields]) => ({
  collection,
  fields,
  schema: {},
  meta: {},
}));
