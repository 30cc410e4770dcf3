<?xml version="1.0" encoding="UTF-8"?>
<simconf version="2023090101">
  <simulation>
    <title>The Mobile Matrix example</title>
    <randomseed>1</randomseed>
    <motedelay_us>0</motedelay_us>
    <radiomedium>
      org.contikios.cooja.radiomediums.UDGM
      <transmitting_range>50</transmitting_range>
      <interference_range>50</interference_range>
    </radiomedium>
    <motetype>
      org.contikios.cooja.contikimote.ContikiMoteType
      <source>[CONFIG_DIR]/firmware/matrix-example.cooja</source>
      <commands>sh -c 'mkdir -p build/cooja &amp;&amp; cp -- "$0" "build/cooja/${LIBNAME##*/}"' matrix-example.cooja</commands>
      <mote>
        <interface_config>org.contikios.cooja.interfaces.Position<x>0</x><y>0</y></interface_config>
        <interface_config>org.contikios.cooja.contikimote.interfaces.ContikiMoteID<id>1</id></interface_config>
      </mote>
    </motetype>
  </simulation>
  <plugin>
    org.contikios.cooja.plugins.ScriptRunner
    <plugin_config>
      <script><![CDATA[
TIMEOUT(7200000);
for (const name of ["motes", "ledger"]) {
  load(gui.restorePortablePath(new java.io.File(`[CONFIG_DIR]/scripts/${name}.js`)));
}

// Nine motes in a square. Each call must reach the mote that says it has the address.
const holders = {};
let last = 0;
let reports = 0;
listeners.push((mote, line) => {
  const found = /(my address is|holds|sending|received) (\S+)(?: to (\S+))?/.exec(line) || [];
  if (found[1] === "my address is") {
    holders[found[2]] = mote;
  } else if (found[1] === "holds") {
    reports++;
    if (parseInt(/\w{4}(?= holds)/.exec(line)[0], 16) !== holders[found[2]]) {
      fail(`the root is wrong: ${line}`);
    }
  } else if (found[1] === "sending") {
    last = Number(found[2]);
    owe(last, [holders[found[3]]]);
  } else if (found[1] === "received") {
    delivered(Number(found[2]), mote);
  }
});
for (let i = 1; i < 9; i++) {
  powerOn(i + 1, [40 * (i % 3), 40 * Math.floor(i / 3)]);
}
if (!waitUntil(600, () => reports === 8)) {
  fail(`the root knows ${reports} of 8 holders`);
}
sleep(45);
moveTo(9, [-40, 0]);
sleep(120);
if (last < 32) {
  fail("mote 1 does not send");
}
expectDelivery("calls before and after a move", Object.keys(ledger).map(Number));
pass();
]]></script>
      <active>true</active>
    </plugin_config>
  </plugin>
</simconf>
