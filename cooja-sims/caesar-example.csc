<?xml version="1.0" encoding="UTF-8"?>
<simconf version="2023090101">
  <simulation>
    <title>The CAEsAR example</title>
    <randomseed>1</randomseed>
    <motedelay_us>0</motedelay_us>
    <radiomedium>
      org.contikios.cooja.radiomediums.UDGM
      <transmitting_range>50</transmitting_range>
      <interference_range>50</interference_range>
    </radiomedium>
    <motetype>
      org.contikios.cooja.contikimote.ContikiMoteType
      <source>[CONFIG_DIR]/firmware/caesar-example.cooja</source>
      <commands>sh -c 'mkdir -p build/cooja &amp;&amp; cp -- "$0" "build/cooja/${LIBNAME##*/}"' caesar-example.cooja</commands>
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
for (const name of ["motes"]) {
  load(gui.restorePortablePath(new java.io.File(`[CONFIG_DIR]/scripts/${name}.js`)));
}

// Sixteen motes in a square. The example derives services and temperature from the id.
const joins = [];
const offers = {};
let temperatures = "";
listeners.push((mote, line) => {
  const found = /(joined|temp now|printer|bad) (.*)/.exec(line) || [];
  if (found[1] === "joined") {
    joins.push(parseInt(found[2].split(":").pop(), 16));
  } else if (found[1] === "temp now") {
    temperatures = found[2];
  } else if (found[1] === "printer" && Number(found[2]) % 3 === 0) {
    offers[mote] = (offers[mote] || 0) + 1;
  } else if (found[1]) {
    fail(`mote ${mote}: ${line}`);
  }
});
const others = [];
for (let i = 1; i < 16; i++) {
  powerOn(i + 1, [40 * (i % 4), 40 * Math.floor(i / 4)]);
  others.push(i + 1);
}
sleep(180);

if (String(joins.sort((a, b) => a - b)) !== String(others)) {
  fail(`the root heard of motes ${joins}`);
}
if (temperatures !== "-10 -5 0 5 10 15 20 25") {
  fail(`the root lists the temperatures "${temperatures}"`);
}

// Each mote that is no printer asks once a minute.
sleep(30);
const clients = [1].concat(others).filter((mote) => mote % 3 !== 0);
const before = clients.map((mote) => offers[mote] || 0);
sleep(300);
clients.forEach((mote, i) => {
  if (offers[mote] - before[i] !== 5) {
    fail(`mote ${mote} got ${offers[mote] - before[i]} offers for 5 requests`);
  }
});
pass();
]]></script>
      <active>true</active>
    </plugin_config>
  </plugin>
</simconf>
