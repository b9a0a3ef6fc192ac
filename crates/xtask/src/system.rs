//! Installing what a fresh machine lacks.

use std::path::Path;

use anyhow::Result;

use crate::shell::{Run, command};

/// Something that a task needs, and its Debian packages.
pub struct Need {
    pub what: &'static str,
    pub packages: &'static str,
}

pub const VULKAN: Need =
    Need { what: "a Vulkan driver", packages: "libvulkan1 mesa-vulkan-drivers" };
pub const VALIDATION: Need =
    Need { what: "the Vulkan validation layers", packages: "vulkan-validationlayers" };
pub const OPENGL: Need =
    Need { what: "an OpenGL driver with EGL", packages: "libegl1 libgl1-mesa-dri" };
pub const WINDOW: Need = Need {
    what: "the X11 window libraries",
    packages: "libx11-xcb1 libxcursor1 libxi6 libxkbcommon-x11-0",
};

fn is_installed(package: &str) -> bool {
    let status =
        command("dpkg-query", "--show --showformat=${db:Status-Status}").arg(package).output();
    status.is_ok_and(|output| output.stdout.starts_with(b"installed"))
}

fn is_root() -> bool {
    command("id", "-u").output().is_ok_and(|output| output.stdout == b"0\n")
}

/// On Debian and Ubuntu, installs what is missing. Elsewhere it says what is needed.
pub fn provide(needs: &[Need]) -> Result<()> {
    if !Path::new("/etc/debian_version").exists() {
        match cfg!(target_os = "linux") {
            true => needs.iter().for_each(|need| {
                eprintln!(
                    "This needs {}. If it fails, install your system's form of: {}",
                    need.what, need.packages
                )
            }),
            false => eprintln!("This needs an up-to-date GPU driver."),
        }
        return Ok(());
    }
    let mut missing = Vec::new();
    for need in needs {
        let packages: Vec<_> =
            need.packages.split(' ').filter(|package| !is_installed(package)).collect();
        if !packages.is_empty() {
            eprintln!("Installing {} with apt-get: {}", need.what, packages.join(" "));
        }
        missing.extend(packages);
    }
    if missing.is_empty() {
        return Ok(());
    }
    let apt = |task: &str| {
        command(
            if is_root() { "env" } else { "sudo" },
            &format!("DEBIAN_FRONTEND=noninteractive apt-get -qq {task}"),
        )
    };
    apt("update").run()?;
    apt("install --yes --no-install-recommends").args(missing).run()
}
