<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="text/x-innerpath-problem">
    <comment>Nonlinear program</comment>
    <sub-class-of type="text/plain"/>
    <icon name="org.innerpath.Innerpath"/>
    <glob pattern="*.nlp"/>
  </mime-type>
  <mime-type type="application/x-innerpath-scene">
    <comment>Innerpath scene</comment>
    <sub-class-of type="application/json"/>
    <icon name="org.innerpath.Innerpath"/>
    <glob pattern="*.innerpath"/>
  </mime-type>
  <mime-type type="application/x-ampl-nl">
    <comment>Optimisation model</comment>
    <icon name="org.innerpath.Innerpath"/>
    <glob pattern="*.nl"/>
  </mime-type>
</mime-info>
