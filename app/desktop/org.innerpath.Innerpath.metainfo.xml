<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>org.innerpath.Innerpath</id>
  <name>Innerpath</name>
  <summary>Watch interior-point methods at work</summary>
  <metadata_license>CC0-1.0</metadata_license>
  <project_license>GPL-3.0-or-later</project_license>
  <description>
    <p>
      Type a small nonlinear program, pick a method, and watch its iterates, penalty updates and merit contours.
      Step through an iteration, compare methods, and export pictures and animations for a lecture.
    </p>
  </description>
  <launchable type="desktop-id">org.innerpath.Innerpath.desktop</launchable>
  <provides>
    <binary>innerpath</binary>
    <mediatype>text/x-innerpath-problem</mediatype>
    <mediatype>application/x-innerpath-scene</mediatype>
  </provides>
  <content_rating type="oars-1.1"/>
  <releases>
    <release version="1.0.0" date="2026-12-20"/>
  </releases>
</component>
