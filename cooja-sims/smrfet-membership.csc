<?xml version="1.0" encoding="UTF-8"?>
<simconf version="2023090101">
  <simulation>
    <title>SMRFET: groups, and features that change</title>
    <randomseed>1</randomseed>
    <motedelay_us>0</motedelay_us>
    <radiomedium>
      org.contikios.cooja.radiomediums.UDGM
      <transmitting_range>50</transmitting_range>
      <interference_range>50</interference_range>
    </radiomedium>
    <motetype>
      org.contikios.cooja.contikimote.ContikiMoteType
      <source>[CONFIG_DIR]/firmware/smrfet.cooja</source>
      <commands>sh -c 'mkdir -p build/cooja &amp;&amp; cp -- "$0" "build/cooja/${LIBNAME##*/}"' smrfet.cooja</commands>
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
for (const name of ["motes", "ledger", "bench", "field"]) {
  load(gui.restorePortablePath(new java.io.File(`[CONFIG_DIR]/scripts/${name}.js`)));
}

const GROUP = "ff1e::89:abcd";
const SITE_GROUP = "ff05::fd";
bootAndJoin(EVERYONE);

command(7, `join ${GROUP}`);
command(9, `join ${GROUP}`);
command(5, `join ${SITE_GROUP}`);
sleep(30);
expectDelivery("two groups", [
  send(1, `send ${GROUP}`, [7, 9]),
  send(6, `send ${GROUP}`, [7, 9]),
  send(9, `send ${SITE_GROUP}`, [5]),
]);

command(9, `leave ${GROUP}`);
sleep(30);
expectDataSent([8], 0, () => expectDelivery("after a leave", [send(1, `send ${GROUP}`, [7])]));

command(7, "set temp 25");
command(6, "set temp 30");
sleep(30);
expectDelivery("changed values", [send(1, WARM, [4, 7, 9]), send(1, "range temp 30 30", [6])]);

command(9, "unset kind");
command(7, "unset temp");
sleep(30);
expectDataSent([5, 8], 0, () => expectDelivery("removed features", [send(1, WARM, [4])]));

command(9, "set door 1");
sleep(30);
expectDelivery("a new feature", [send(6, "range door 1 1", [9])]);
pass();
]]></script>
      <active>true</active>
    </plugin_config>
  </plugin>
</simconf>
