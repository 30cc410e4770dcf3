<?xml version="1.0" encoding="UTF-8"?>
<simconf version="2023090101">
  <simulation>
    <title>CAEsAR: unicast</title>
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

bootAndJoin(EVERYONE);

for (const from of EVERYONE) {
  const others = EVERYONE.filter((mote) => mote !== from);
  const messages = others.map((to) => {
    sleep(3);
    return send(from, `send ${addresses[to]}`, [to]);
  });
  expectDelivery(`from mote ${from} to every other`, messages);
}
expectDelivery("an echo across the root", [send(9, `echo ${addresses[7]}`, [9])]);

// A packet turns at the first common ancestor.
expectDataSent(EVERYONE, 2, () =>
  expectDelivery("between siblings", [send(6, `send ${addresses[7]}`, [7])])
);

// A packet for an absent address climbs to the root, and no further.
const ABSENT = addresses[7].replace(/:7$/, ":777");
for (const from of [1, 9]) {
  expectDataSent(EVERYONE, from === 1 ? 0 : 2, () => {
    send(from, `send ${ABSENT}`, []);
    sleep(60);
  });
}

setPayload(9, 200);
expectDelivery("fragments", [send(9, `send ${addresses[6]}`, [6])]);
pass();
]]></script>
      <active>true</active>
    </plugin_config>
  </plugin>
</simconf>
