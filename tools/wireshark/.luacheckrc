std = "min"
read_globals = {
  "ByteArray", "Dissector", "Field", "Pref", "Proto", "ProtoExpert", "ProtoField",
  "base", "expert", "register_postdissector",
}
