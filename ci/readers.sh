# shellcheck shell=bash
# The source of each reader, for coverage and mutation testing.
# shellcheck disable=SC2034
READERS=(
    "base:$(echo src/base/{cursor,varint}.rs)"
    "nbfx:$(echo src/nbfx/read/*.rs src/nbfx/{decoder,placeholders,recent_names,walk}.rs)"
    "nmf:$(echo src/nmf/{content_type,decoder,encoding,framer,grammar,guess,incoming,messages,payload,pieces,reader,text,uri}.rs)"
    "fastser:$(echo src/fastser/read/*.rs src/fastser/{nrbf,text}.rs src/fastser/value/keys.rs)"
    "minilzo:$(echo src/minilzo/{content,reader}.rs)"
    "gzip:$(echo src/gzip/{held,inflater,members,reader,source,zlib}.rs)"
)
