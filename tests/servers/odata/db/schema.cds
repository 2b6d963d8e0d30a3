namespace sheaf;

aspect record {
  key id  : String(255);
      n   : Int64;
      tag : String(2000);
}

entity alphas : record {}
entity betas : record {}

@assert.unique: {mail: [mail]}
entity todos : record {
  done : Boolean;
  mail : String(255);
}

// main.mjs assigns the keys.
entity tickets {
  key id    : Integer;
      title : String(2000) @mandatory;
      n     : Int64;
}

entity Books {
  key ID    : UUID;
      title : String(2000);
}

entity tagged : record {
  @odata.etag  @cds.on.insert: $now  @cds.on.update: $now
  modifiedAt : Timestamp;
}
