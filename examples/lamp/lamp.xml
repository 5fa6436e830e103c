<?xml version="1.0" encoding="utf-8"?>
<nta>
  <declaration>// A lamp that a push turns on, and that goes off by itself after 3 to 5 time units.
const int LONGEST = 5;
chan push;
bool lit;</declaration>
  <template>
    <name>Lamp</name>
    <declaration>clock x;</declaration>
    <location id="off"><name>Off</name></location>
    <location id="on"><name>On</name><label kind="invariant">x &lt;= LONGEST</label></location>
    <init ref="off"/>
    <transition>
      <source ref="off"/><target ref="on"/>
      <label kind="synchronisation">push?</label>
      <label kind="assignment">x = 0, lit = true</label>
    </transition>
    <transition>
      <source ref="on"/><target ref="off"/>
      <label kind="guard">x &gt;= 3</label>
      <label kind="assignment">lit = false</label>
    </transition>
  </template>
  <template>
    <name>User</name>
    <location id="idle"><name>Idle</name></location>
    <init ref="idle"/>
    <transition>
      <source ref="idle"/><target ref="idle"/>
      <label kind="synchronisation">push!</label>
    </transition>
  </template>
  <system>system Lamp, User;</system>
  <queries>
    <query><formula>A[] not deadlock</formula></query>
  </queries>
</nta>
