<?xml version="1.0" encoding="UTF-8"?>
<simconf version="2023090101">
  <simulation>
    <title>SMRFET with a stock SMRF leaf</title>
    <randomseed>1</randomseed>
    <motedelay_us>0</motedelay_us>
    <radiomedium>
      org.contikios.cooja.radiomediums.UDGM
      <transmitting_range>50</transmitting_range>
      <interference_range>50</interference_range>
    </radiomedium>
    <motetype>
      org.contikios.cooja.contikimote.ContikiMoteType
      <source>[CONFIG_DIR]/firmware/smrfet-mop3.cooja</source>
      <commands>sh -c 'mkdir -p build/cooja &amp;&amp; cp -- "$0" "build/cooja/${LIBNAME##*/}"' smrfet-mop3.cooja</commands>
      <mote>
        <interface_config>org.contikios.cooja.interfaces.Position<x>0</x><y>0</y></interface_config>
        <interface_config>org.contikios.cooja.contikimote.interfaces.ContikiMoteID<id>1</id></interface_config>
      </mote>
    </motetype>
    <motetype>
      org.contikios.cooja.contikimote.ContikiMoteType
      <source>[CONFIG_DIR]/firmware/smrf.cooja</source>
      <commands>sh -c 'mkdir -p build/cooja &amp;&amp; cp -- "$0" "build/cooja/${LIBNAME##*/}"' smrf.cooja</commands>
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

// The tuple kind = 7, temp = 40, and the constraint kind = 7..7, temp = 35..45.
const TUPLE = "ff1e:6d07:7b28::";
const CONSTRAINT = "ff1d:6d07:77b:232d::";
const STOCK_TYPE = 1;

// Mote 10 hears only mote 9.
bootAndJoin(EVERYONE);
powerOn(10, [-120, 0], STOCK_TYPE);
command(10, `join ${TUPLE}`);
command(10, `join ${CONSTRAINT}`);
awaitJoin([10]);

expectDelivery("to the stock leaf", [
  send(1, "range kind 7 7 temp 35 45", [10]),
  send(7, "range kind 7 7 temp 35 45", [10]),
]);
expectDelivery("to its tuple, as a group", [send(1, `send ${TUPLE}`, [10])]);
expectDataSent([9], 1, () =>
  expectDelivery("a constraint that it has not joined", [send(1, "range temp 40 40", [])]));
expectDataSent([9], 0, () => expectDelivery("a range that it is not in", [send(1, WARM, WARM_MOTES)]));
pass();
]]></script>
      <active>true</active>
    </plugin_config>
  </plugin>
</simconf>
