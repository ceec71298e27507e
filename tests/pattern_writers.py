"""Small writers of each pattern format, from the formats' layouts and not from our own exporters.

A `field` is a function from arrays θ and φ, in degrees, to E_θ and E_φ.
"""

import numpy as np

FREQUENCY = 5e9
WAVELENGTH = 299_792_458 / FREQUENCY
POLARISATIONS = {"x": (1, 0), "y": (0, 1), "rhcp": (1, -1j), "lhcp": (1, 1j)}


def raised_cosine(exponent=83, offset=(0, 0, 2), polarisation=(1, 0), h_exponent=None):
    """The feed with its phase centre at `offset`, in wavelengths; |E|² is the directivity."""
    x, y = np.array(polarisation) / np.linalg.norm(polarisation)
    h_exponent = h_exponent or exponent
    peak = np.sqrt(2 / (1 / (exponent + 1) + 1 / (h_exponent + 1)))

    def field(theta, phi):
        theta, phi = np.radians(theta), np.radians(phi)
        cosine, sine, base = np.cos(phi), np.sin(phi), np.abs(np.cos(theta / 2))
        path = np.sin(theta) * (offset[0] * cosine + offset[1] * sine) + offset[2] * np.cos(theta)
        wave = peak * np.exp(2j * np.pi * path + 0.7j)
        return (
            wave * base**exponent * (x * cosine + y * sine),
            wave * base**h_exponent * (y * cosine - x * sine),
        )

    return field


def components(field, theta, phi, basis):
    """GRASP's pairs: 1 is θ and φ, 2 is right and left, 3 is Ludwig's x and y."""
    e_theta, e_phi = field(theta, phi)
    cosine, sine = np.cos(np.radians(phi)), np.sin(np.radians(phi))
    x, y = e_theta * cosine - e_phi * sine, e_theta * sine + e_phi * cosine
    return {1: (e_theta, e_phi), 2: ((x + 1j * y) / 2**0.5, (x - 1j * y) / 2**0.5), 3: (x, y)}[
        basis
    ]


def rows(*columns, separator=" ", form="{: .9E}"):
    parts = [p for c in columns for p in ((c.real, c.imag) if np.iscomplexobj(c) else (c,))]
    return "".join(separator.join(map(form.format, row)) + "\n" for row in zip(*parts, strict=True))


def grid(step, theta_fastest=True, last_phi=360, phi_step=45):
    theta, phi = np.arange(0, 180.1, step), np.arange(0, last_phi + 0.1, phi_step)
    mesh = np.meshgrid(theta, phi, indexing="xy" if theta_fastest else "ij")
    return mesh[0].ravel(), mesh[1].ravel(), len(theta), len(phi)


def cut(field, basis=3, first=0, last=180, step=2, planes=(0, 45, 90), radial=False, title="Horn"):
    theta, text = np.arange(first, last + 0.01, step), ""
    for phi in planes:
        values = [*components(field, theta, phi, basis), *[0j * theta] * radial]
        text += f"{title}\n{first} {step} {len(theta)} {phi} {basis} 1 {len(values)}\n"
        text += rows(*values)
    return text


def conical_cut(field, step=3):
    phi = np.arange(0, 360.0, 60)
    return "".join(
        f"\n0 60 6 {theta} 1 2 2\n" + rows(*field(theta + 0 * phi, phi))
        for theta in range(0, 181, step)
    )


def grd(field, basis=1, step=3):
    theta, phi, down, across = grid(step, theta_fastest=False)
    return (
        f"Field data in grid\nFREQUENCIES [GHz]:\n  0.5000000000E+01\n++++\n1\n1 {basis} 2 7\n0 0\n"
        f"0 0 360 180\n{across} {down} 0\n" + rows(*components(field, theta, phi, basis))
    )


def ffs(*fields, frequencies=(FREQUENCY,), step=3):
    theta, phi, down, across = grid(step)
    text = "// CST Farfield Source File\n\n// Version:\n3.0\n\n// Data Type\nFarfield\n\n"
    text += f"// #Frequencies\n{len(fields)}\n\n// Position\n0 0 0\n// zAxis\n0 0 1\n// x\n1 0 0\n"
    text += "".join(f"\n0.5\n0.5\n0.5\n{frequency:e}\n" for frequency in frequencies)
    for field in fields:
        volts = [part * np.sqrt(376.73 / (4 * np.pi)) for part in field(theta, phi)]
        text += f"\n// >> Total #phi samples, total #theta samples\n{across} {down}\n\n// >> Phi\n"
        text += rows(phi, theta, *volts)
    return text


def cst_export(field, names=("Theta", "Phi  "), unit="dBi", step=3):
    theta, phi, *_ = grid(step, last_phi=315)
    e_theta, e_phi = field(theta, phi)
    pair = {
        "Theta": (e_theta, e_phi),
        "Horiz": components(field, theta, phi, 3),
        "Cross": components(field, theta, phi, 3),
        "Left ": components(field, theta, phi, 2)[::-1],
        "Left": ((e_theta - 1j * e_phi) / 2**0.5, (e_theta + 1j * e_phi) / 2**0.5),
    }[names[0]]
    level = {"dBi": lambda a: 20 * np.log10(a + 1e-10), "V/m": lambda a: 7 * a, "": np.square}[unit]
    text = f"Theta [deg.]  Phi   [deg.]  Abs({'E   ' if unit == 'V/m' else 'Dir.'})[{unit:6}]  "
    text += "".join(f"Abs({name})[{unit:6}]  Phase({name})[deg.]  " for name in names)
    columns = [part for e in pair for part in (level(np.abs(e)), np.angle(e, deg=True) % 360)]
    total = level(np.hypot(*np.abs(pair)))
    body = rows(theta, phi, total, *columns, 0 * theta, form="{:14.4e}")
    return f"{text}Ax.Ratio[dB    ]\n{'-' * 150}\n{body}"


def ffd(field, keyed=True, step=3):
    theta, phi, down, across = grid(step, theta_fastest=False)
    keys = f"Frequencies 1\nFrequency {FREQUENCY:.15e}\n" if keyed else ""
    return f"0 180 {down}\n0 360 {across}\n{keys}" + rows(*(0.3 * e for e in field(theta, phi)))


def ffe(field, step=3):
    theta, phi, down, across = grid(step)
    pair = field(theta, phi)
    gains = [20 * np.log10(a + 1e-50) for a in (*np.abs(pair), np.hypot(*np.abs(pair)))]
    return (
        "##File Type: Far field\n##File Format: 6\n** Exported\n\n#Request Name: FarField1\n"
        f"#Frequency: {FREQUENCY:.8E}\n#Coordinate System: Spherical\n"
        f"#No. of Theta Samples: {down}\n#No. of Phi Samples: {across}\n#Result Type: Gain\n"
        '#No. of Header Lines: 1\n#  "Theta" "Phi" "Re(Etheta)" "Im(Etheta)" "Re(Ephi)" '
        '"Im(Ephi)" "Gain(Theta)""Gain(Phi)""Gain(Total)"\n'
    ) + rows(theta, phi, *(0.2 * e for e in pair), *gains)


def table(field, both=True, first=0, last=180, step=1):
    theta = np.arange(first, last + 0.01, step)
    planes = [field(theta, 0)[0], -field(theta, 90)[1]][: 1 + both]
    columns = [p for e in planes for p in (20 * np.log10(abs(e) + 1e-9), np.angle(e, deg=True))]
    header = "theta_deg,e_db,e_phase_deg,h_db,h_phase_deg" if both else "theta_deg,dB,phase_deg"
    return f"{header}\n" + rows(theta, *columns, separator=",", form="{:.4f}")


WRITERS = {
    "cut": cut,
    "cut-spherical-full": lambda field: cut(field, basis=1, first=-180),
    "cut-circular-radial": lambda field: cut(field, 2, planes=range(0, 361, 90), radial=True),
    "cut-conical": conical_cut,
    "grd": grd,
    "grd-circular": lambda field: grd(field, basis=2),
    "ffs": ffs,
    "cst": cst_export,
    "cst-ludwig-volts": lambda field: cst_export(field, ("Horiz", "Verti"), "V/m"),
    "cst-copolar": lambda field: cst_export(field, ("Cross", "Copol")),
    "cst-hands-ludwig": lambda field: cst_export(field, ("Left ", "Right"), ""),
    "cst-hands-spherical": lambda field: cst_export(field, ("Left", "Right")),
    "ffd": ffd,
    "ffd-no-frequency": lambda field: ffd(field, keyed=False),
    "ffe": ffe,
}
TABLES = {"table": table, "table-one-plane": lambda field: table(field, both=False, first=-180)}
