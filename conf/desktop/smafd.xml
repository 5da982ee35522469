<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/vnd.smaf">
    <comment>SMAF ringtone</comment>
    <acronym>SMAF</acronym>
    <expanded-acronym>Synthetic music Mobile Application Format</expanded-acronym>
    <alias type="application/x-smaf"/>
    <generic-icon name="audio-x-generic"/>
    <magic priority="60">
      <match type="string" offset="0" value="MMMD">
        <match type="string" offset="8" value="CNTI"/>
      </match>
    </magic>
    <glob pattern="*.mmf"/>
    <glob pattern="*.spf"/>
  </mime-type>
</mime-info>
