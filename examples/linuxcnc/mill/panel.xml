<pyvcp>
  <label text="Spindle at speed"/>
  <led halpin="at-speed" on_color="green" off_color="gray"/>
</pyvcp>
