<?xml version="1.0" encoding="UTF-8"?>
<simconf version="2023090101">
  <simulation>
    <title>CAEsAR's wide values on a mote that Matrix follows</title>
    <randomseed>1</randomseed>
    <motedelay_us>0</motedelay_us>
    <radiomedium>
      org.contikios.cooja.radiomediums.UDGM
      <transmitting_range>50</transmitting_range>
      <interference_range>50</interference_range>
    </radiomedium>
    <motetype>
      org.contikios.cooja.contikimote.ContikiMoteType
      <source>[CONFIG_DIR]/firmware/caesar-groups+matrix.cooja</source>
      <commands>sh -c 'mkdir -p build/cooja &amp;&amp; cp -- "$0" "build/cooja/${LIBNAME##*/}"' caesar-groups+matrix.cooja</commands>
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
TIMEOUT(20000000);
for (const name of ["motes", "ledger", "bench", "field", "matrix"]) {
  load(gui.restorePortablePath(new java.io.File(`[CONFIG_DIR]/scripts/${name}.js`)));
}

// SMRFET's values end at 255.
const BRIGHT = "range lux 20000 29999";
EVERYONE.forEach((mote) => {
  boot(mote);
  command(mote, `set lux ${mote === 6 ? 25000 : 1000 * mote}`);
});
command(1, "parameter lux 0 30000 1000 dynamic");
command(1, "schema");
awaitAddresses(EVERYONE);
sleep(120);
expectDelivery("at home", [send(1, BRIGHT, [6])]);

for (const position of [[-40, 40], FIELD[6].position]) {
  moveTo(6, position);
  sleep(DETECTION + 10);
  expectDelivery(`mote 6 is at ${position}`, [
    send(1, BRIGHT, [6]),
    send(7, BRIGHT, [6]),
    send(9, `echo ${addresses[6]}`, [9]),
  ]);
  expectDelivery("a set of EUI-64 addresses", [send(1, "xcast fd00::206:6:6:6 fd00::209:9:9:9", [6, 9])]);
  expectRefusal(1, `xcast 0 ${addresses[6]}`);
  command(6, "set lux 15000");
  sleep(60);
  expectDelivery("its value has changed", [send(1, BRIGHT, []), send(1, "range lux 14000 16000", [6])]);
  command(6, "set lux 25000");
}
pass();
]]></script>
      <active>true</active>
    </plugin_config>
  </plugin>
</simconf>
