-- The database behind postgraphile.mjs. config/graphql-postgraphile.yaml maps it.
create table alphas (id text primary key default gen_random_uuid(), n integer, tag text);
create table betas (like alphas including all);

create function upsert_alpha(item alphas) returns alphas language sql as $$
    insert into alphas select item.*
    on conflict (id) do update set n = excluded.n, tag = excluded.tag returning *
$$;
create function upsert_beta(item betas) returns betas language sql as $$
    insert into betas select item.*
    on conflict (id) do update set n = excluded.n, tag = excluded.tag returning *
$$;

create table authors (id bigserial primary key, name text not null);
create table books (
    id serial primary key,
    title text not null check (title <> ''),
    author_id bigint references authors deferrable initially deferred
);
