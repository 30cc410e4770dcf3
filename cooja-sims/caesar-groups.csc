<?xml version="1.0" encoding="UTF-8"?>
<simconf version="2023090101">
  <simulation>
    <title>CAEsAR: contexts and ordinary groups</title>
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
bootAndJoin(EVERYONE);

// Without a schema a context reaches its motes too, by way of every branch.
expectDataSent(EVERYONE, 8, () => expectDelivery("no schema", [send(1, WARM, WARM_MOTES)]));
announceSchema();
expectDataSent(EVERYONE, 1, () => expectDelivery("a schema", [send(1, "range temp 19 19", [8])]));
expectDelivery("two senders", [send(1, WARM, WARM_MOTES), send(7, WARM, WARM_MOTES)]);

command(7, `join ${GROUP}`);
command(9, `join ${GROUP}`);
sleep(30);
expectDelivery("a group", [send(1, `send ${GROUP}`, [7, 9]), send(6, `send ${GROUP}`, [7, 9])]);
command(9, `leave ${GROUP}`);
sleep(30);
expectDataSent([8], 0, () => expectDelivery("after a leave", [send(1, `send ${GROUP}`, [7])]));

command(7, "set temp 25");
command(6, "set temp -5");
command(5, "add kind 2");
sleep(30);
expectDelivery("changed values", [send(1, WARM, [4, 5, 7, 9]), send(1, "range temp -9 0", [6])]);

command(9, "unset kind");
sleep(30);
expectDataSent([8], 0, () => expectDelivery("a removed feature", [send(1, WARM, [4, 5, 7])]));
pass();
]]></script>
      <active>true</active>
    </plugin_config>
  </plugin>
</simconf>
