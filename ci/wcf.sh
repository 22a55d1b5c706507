#!/usr/bin/env bash
# Has the examples and the command talk to a real WCF service and client, Mono's, on loopback.
# It needs what `adapters/install.sh --dev` installs.
set -euo pipefail
cd "$(dirname "$0")/.."
wireproof=target/debug/wireproof
examples=target/debug/examples
scratch=$(mktemp -d)
# shellcheck disable=SC2046
trap 'kill $(jobs -p) 2>/dev/null; rm -rf "$scratch"' EXIT

cargo build --locked --bin wireproof --example nettcp_client --example nettcp_server
mcs -warn:4 -warnaserror -r:System.ServiceModel -out:"$scratch/Adder.exe" adapters/wcf/Adder.cs

# start NAME COMMAND...: runs a server until this script ends, and waits for its line of addresses.
start() {
    "${@:2}" >"$scratch/$1" &
    for _ in {1..600}; do
        [[ ! -s $scratch/$1 ]] || return 0
        sleep 0.1
    done
    echo "error: the $1 server did not start" >&2
    exit 1
}

# expect WHAT TOTALS COMMAND...: the command must print these numbers, one a line.
expect() {
    local printed
    printed=$(timeout 120 "${@:3}" | paste -sd ' ')
    echo "$1: $printed"
    [[ $printed == "$2" ]] || { echo "error: expected $2" >&2 && exit 1; }
}

start mono mono "$scratch/Adder.exe" serve
start example "$examples/nettcp_server"
read -r mono_tcp mono_http <"$scratch/mono"
read -r example_tcp <"$scratch/example"

numbers=(1 20 300 -70000 5)
totals="1 21 321 -69679 -69674"
expect "our client, Mono's service" "$totals" "$examples/nettcp_client" "$mono_tcp" "${numbers[@]}"
for mode in Buffered Streamed; do
    expect "Mono's client ($mode), our server" "$totals" mono "$scratch/Adder.exe" call "$example_tcp" "$mode" "${numbers[@]}"
done

"$wireproof" encode -f nbfs -o "$scratch/request.bin" <<XML
<s:Envelope xmlns:s="http://www.w3.org/2003/05/soap-envelope" xmlns:a="http://www.w3.org/2005/08/addressing"><s:Header><a:Action s:mustUnderstand="1">urn:example:adder/IAdder/Add</a:Action><a:MessageID>urn:uuid:00000000-0000-4000-8000-000000000001</a:MessageID><a:To>$mono_http</a:To></s:Header><s:Body><Add xmlns="urn:example:adder"><a>40</a><b>2</b></Add></s:Body></s:Envelope>
XML
curl --silent --show-error --fail --max-time 120 --noproxy '*' --header 'Content-Type: application/soap+msbin1' \
    --data-binary "@$scratch/request.bin" "$mono_http" | "$wireproof" decode -f nbfs -o "$scratch/reply.xml"
expect "our msbin1, Mono's service over HTTP" 42 sed -n 's|.*<AddResult>\(.*\)</AddResult>.*|\1|p' "$scratch/reply.xml"
