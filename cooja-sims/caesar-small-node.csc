<?xml version="1.0" encoding="UTF-8"?>
<simconf version="2023090101">
  <simulation>
    <title>CAEsAR: a schema that a node cannot hold</title>
    <randomseed>1</randomseed>
    <motedelay_us>0</motedelay_us>
    <radiomedium>
      org.contikios.cooja.radiomediums.UDGM
      <transmitting_range>50</transmitting_range>
      <interference_range>50</interference_range>
    </radiomedium>
    <motetype>
      org.contikios.cooja.contikimote.ContikiMoteType
      <source>[CONFIG_DIR]/firmware/caesar.cooja</source>
      <commands>sh -c 'mkdir -p build/cooja &amp;&amp; cp -- "$0" "build/cooja/${LIBNAME##*/}"' caesar.cooja</commands>
      <mote>
        <interface_config>org.contikios.cooja.interfaces.Position<x>0</x><y>0</y></interface_config>
        <interface_config>org.contikios.cooja.contikimote.interfaces.ContikiMoteID<id>1</id></interface_config>
      </mote>
    </motetype>
    <motetype>
      org.contikios.cooja.contikimote.ContikiMoteType
      <source>[CONFIG_DIR]/firmware/caesar-small.cooja</source>
      <commands>sh -c 'mkdir -p build/cooja &amp;&amp; cp -- "$0" "build/cooja/${LIBNAME##*/}"' caesar-small.cooja</commands>
    </motetype>
  </simulation>
  <plugin>
    org.contikios.cooja.plugins.ScriptRunner
    <plugin_config>
      <script><![CDATA[
TIMEOUT(7200000);
for (const name of ["motes", "ledger", "bench", "field"]) {
  load(gui.restorePortablePath(new java.io.File(`[CONFIG_DIR]/scripts/${name}.js`)));
}

const warned = [];
listeners.push((mote, line) => {
  if (line.indexOf("schema not held whole") >= 0) {
    warned.push(mote);
  }
});

// Router 5 has room for one parameter.
boot(1);
powerOn(5, FIELD[5].position, 1);
bootAndJoin(EVERYONE.slice(1));
announceSchema();

if (String(warned.sort()) !== "5,6,7") {
  fail(`motes ${warned} warned, and not router 5 and its children`);
}
expectDelivery("contexts", [
  send(1, WARM, WARM_MOTES),
  send(1, "range temp 24 24", [5, 9]),
  send(9, "range temp 28 28", [7]),
]);
expectDelivery("an echo", [send(9, `echo ${addresses[5]}`, [9])]);
expectDelivery("unicast", [send(1, `send ${addresses[7]}`, [7])]);

// The parameter that it holds still steers.
expectDataSent([5], 0, () => expectDelivery("by kind", [send(1, "range kind 4 4", [5])]));
pass();
]]></script>
      <active>true</active>
    </plugin_config>
  </plugin>
</simconf>
